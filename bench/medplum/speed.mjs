// A validating peer: Medplum's validator, which checks structure and invariants. It answers as `speed.rs` does.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));

function isRefused(text) {
  try {
    validateResource(JSON.parse(text));
    return false;
  } catch {
    return true;
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  if (!line.startsWith('valid ')) {
    console.log('-');
    continue;
  }
  // A pass is long enough to warm itself up.
  const texts = readFileSync(line.slice('valid '.length), 'utf8').trimEnd().split('\n');
  const start = process.hrtime.bigint();
  const refused = texts.filter(isRefused).length;
  console.log(`${process.hrtime.bigint() - start} ${refused}`);
}
