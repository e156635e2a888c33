// Medplum's FHIR router and memory repository behind node:http, on a free loopback port.
// It prints its base URL, and ends when its standard input closes.

import { createServer } from 'node:http';
import { parse } from 'node:querystring';
import { text } from 'node:stream/consumers';
import { getStatus, indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, MemoryRepository } from '@medplum/fhir-router';

indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));
indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));

const [router, repository] = [new FhirRouter(), new MemoryRepository()];
let base;

// The memory repository pages by `_offset`, but leaves the links to the server around it.
function linkToNextPage(bundle, url, form) {
  const query = new URLSearchParams(form ?? url.search);
  const offset = Number(query.get('_offset')) + (bundle.entry?.length ?? 0);
  if (bundle.entry && offset < bundle.total) {
    query.set('_offset', offset);
    bundle.link = [{ relation: 'next', url: `${url.origin}${url.pathname.replace(/\/_search$/, '')}?${query}` }];
  }
}

const server = createServer(async (request, response) => {
  const { method, headers } = request;
  const sent = await text(request);
  const form = headers['content-type'] === 'application/x-www-form-urlencoded' ? sent : undefined;
  const body = form === undefined ? JSON.parse(sent || '{}') : parse(form);
  const url = request.url.replace(/^\/fhir\/?/, '');
  const call = { method, url, pathname: '', body, headers, params: {}, query: {}, config: { transactions: true } };
  const [outcome, resource] = await router.handleRequest(call, repository);
  if (resource?.type === 'searchset') {
    linkToNextPage(resource, new URL(request.url, base), form);
  }
  response.writeHead(getStatus(outcome), { 'content-type': 'application/fhir+json' });
  response.end(JSON.stringify(resource ?? outcome));
});

server.listen(0, '127.0.0.1', () => {
  base = `http://127.0.0.1:${server.address().port}/fhir`;
  console.log(base);
});
process.stdin.on('close', () => process.exit()).resume();
