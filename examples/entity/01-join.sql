WITH
  customers_keyed AS MATERIALIZED (
    SELECT
      customers.doc,
      CASE
        WHEN json_type(customers.doc, '$.id') = 'null' THEN NULL
        WHEN json_type(customers.doc, '$.id') IN ('integer', 'real', 'text')
        THEN customers.doc ->> '$.id'
        ELSE (
          SELECT CAST(group_concat(leaf) AS BLOB)
          FROM
            (
              SELECT
                fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
              FROM json_tree(customers.doc -> '$.id') AS node
              ORDER BY leaf
            ) AS leaves
        )
      END AS join_key
    FROM customers
  )
SELECT json_object('id', o.doc -> '$.id', 'name', c.doc -> '$.name') AS result
FROM
  orders AS o
  CROSS JOIN customers_keyed AS c
WHERE
  c.join_key = CASE
    WHEN json_type(o.doc, '$.customerId') = 'null' THEN NULL
    WHEN json_type(o.doc, '$.customerId') IN ('integer', 'real', 'text')
    THEN o.doc ->> '$.customerId'
    ELSE (
      SELECT CAST(group_concat(leaf) AS BLOB)
      FROM
        (
          SELECT
            fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
          FROM json_tree(o.doc -> '$.customerId') AS node_2
          ORDER BY leaf
        ) AS leaves_2
    )
  END
  AND o.doc ->> '$.status' = 'paid';
