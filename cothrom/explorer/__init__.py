"""The map that anyone can click on: one web page, which needs no server and no network."""
