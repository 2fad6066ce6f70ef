"""From bytes to a table with headings, whatever the encoding, delimiter and layout."""
