-- SQLite's lower() and upper() change only the letters A to Z; `cosmolite query` changes all.
SELECT o.doc -> '$.note' AS result
FROM orders AS o
WHERE instr(lower(o.doc ->> '$.note'), 'urgent') > 0 AND json_type(o.doc, '$.note') = 'text';
