"""cothrom draws and audits Ireland's Dáil constituencies."""
