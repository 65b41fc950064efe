SELECT CAST(count(*) AS TEXT) AS result
FROM orders AS o
WHERE
  json_type(o.doc, '$.tags') = 'array'
  AND EXISTS (SELECT 1 FROM json_each(o.doc, '$.tags') AS item WHERE item.value = 'gift');
