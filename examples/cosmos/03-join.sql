SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('id', o.doc -> '$.id'),
          ('sku', i.value -> '$.sku'),
          ('quantity', i.value -> '$.quantity')
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM
  orders AS o
  CROSS JOIN json_each(o.doc, '$.items') AS i
WHERE
  json_type(o.doc, '$.items') = 'array'
  AND i.type IS 'object'
  AND i.value ->> '$.quantity' >= 4 AND json_type(i.value, '$.quantity') IN ('integer', 'real');
