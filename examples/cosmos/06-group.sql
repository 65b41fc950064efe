WITH
  grouped AS (
    SELECT o.doc -> '$.status' AS status, count(*) AS orders
    FROM orders AS o
    GROUP BY
      CASE
        WHEN json_type(o.doc, '$.status') IN ('integer', 'real', 'text') THEN o.doc ->> '$.status'
        ELSE (
          SELECT CAST(group_concat(leaf) AS BLOB)
          FROM
            (
              SELECT
                fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
              FROM json_tree(o.doc -> '$.status') AS node
              ORDER BY leaf
            ) AS leaves
        )
      END
  )
SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('status', grouped.status),
          ('orders', CAST(grouped.orders AS TEXT))
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM grouped;
