-- cosmolite_st_distance is not part of SQLite: add it to the connection with registerHelpers.
SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('id', o.doc -> '$.id'),
          ('city', o.doc -> '$.address.city')
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM orders AS o
WHERE
  cosmolite_st_distance(
    o.doc -> '$.address.location',
    '{"type":"Point","coordinates":[10.75,59.91]}'
  ) < 1000000;
