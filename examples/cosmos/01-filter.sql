SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('id', o.doc -> '$.id'),
          ('total', o.doc -> '$.total'),
          ('city', o.doc -> '$.address.city')
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM orders AS o
WHERE
  o.doc ->> '$.status' = 'paid'
  AND o.doc ->> '$.total' > 50 AND json_type(o.doc, '$.total') IN ('integer', 'real');
