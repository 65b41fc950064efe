SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('id', o.doc -> '$.id'),
          ('placedAt', o.doc -> '$.placedAt')
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM orders AS o
WHERE o.doc ->> '$.placedAt' >= '2025-03-01' AND json_type(o.doc, '$.placedAt') = 'text'
ORDER BY o.doc ->> '$.placedAt' DESC
LIMIT 3;
