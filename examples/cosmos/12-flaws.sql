SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('id', o.doc -> '$.id'),
          ('total', o.doc -> '$.total'),
          ('status', ifnull(o.doc -> '$.status', '"unknown"'))
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM orders AS o
WHERE
  NOT ifnull(json_type(o.doc, '$.total') IN ('integer', 'real'), 0)
  OR json_type(o.doc, '$.status') IS NULL;
