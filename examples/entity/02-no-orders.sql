WITH
  orders_keyed AS MATERIALIZED (
    SELECT
      orders.doc,
      CASE
        WHEN json_type(orders.doc, '$.customerId') = 'null' THEN NULL
        WHEN json_type(orders.doc, '$.customerId') IN ('integer', 'real', 'text')
        THEN orders.doc ->> '$.customerId'
        ELSE (
          SELECT CAST(group_concat(leaf) AS BLOB)
          FROM
            (
              SELECT
                fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
              FROM json_tree(orders.doc -> '$.customerId') AS node
              ORDER BY leaf
            ) AS leaves
        )
      END AS join_key
    FROM orders
  )
SELECT ifnull(c.doc -> '$.name', 'null') AS result
FROM
  customers AS c
  LEFT JOIN orders_keyed AS o ON o.join_key = CASE
    WHEN json_type(c.doc, '$.id') = 'null' THEN NULL
    WHEN json_type(c.doc, '$.id') IN ('integer', 'real', 'text') THEN c.doc ->> '$.id'
    ELSE (
      SELECT CAST(group_concat(leaf) AS BLOB)
      FROM
        (
          SELECT
            fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
          FROM json_tree(c.doc -> '$.id') AS node_2
          ORDER BY leaf
        ) AS leaves_2
    )
  END
WHERE ifnull(json_type(o.doc, '$.id'), 'null') = 'null';
