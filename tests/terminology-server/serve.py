"""Starts medterm4ds, a FHIR terminology server, on a free loopback port, and prints its base URL.

Its database is made here: four made-up concepts under SNOMED CT's URL, in the UMLS tables that the server reads.
"""

import os
import socket
import sys

import duckdb

folder = sys.argv[1]
database = os.path.join(folder, "terms.duckdb")
os.environ.update(MEDTERM4DS_DB=database, MEDTERM4DS_SEARCH_INDEX_DIR=folder, HF_HUB_OFFLINE="1")

NAMES = {"100001": "Animal", "100002": "Dog", "100003": "Pug", "100004": "Stone"}
PARENTS = {"100002": "100001", "100003": "100002"}

with duckdb.connect(database) as tables:
    tables.execute("create table mrconso (CODE text, TTY text, STR text, AUI text, SUPPRESS text, SAB text, CUI text)")
    tables.execute("create table mrrel (AUI1 text, AUI2 text, RELA text, REL text)")
    tables.execute("create table mrsat (CODE text, SAB text, ATN text, ATV text)")
    for code, name in NAMES.items():
        tables.execute("insert into mrconso values (?, 'PT', ?, ?, 'N', 'SNOMEDCT_US', ?)", [code, name, "A" + code, "C" + code])
    for child, parent in PARENTS.items():
        tables.execute("insert into mrrel values (?, ?, 'inverse_isa', 'PAR')", ["A" + child, "A" + parent])
        tables.execute("insert into mrrel values (?, ?, 'isa', 'CHD')", ["A" + parent, "A" + child])

import uvicorn
from medterm4ds.apps.fhir_api import create_fhir_app

listener = socket.create_server(("127.0.0.1", 0))
print(f"http://127.0.0.1:{listener.getsockname()[1]}/fhir", flush=True)
uvicorn.Server(uvicorn.Config(create_fhir_app(), log_level="warning")).run(sockets=[listener])
