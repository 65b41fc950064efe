-- With no data to ask, an aggregate of a path is over the group, not over an array at that path.
WITH
  grouped AS (
    SELECT
      ifnull(iif(i.type = 'object', i.value, NULL) -> '$.sku', 'null') AS sku,
      count(json_type(nullif(iif(i.type = 'object', i.value, NULL) -> '$.quantity', 'null'))) AS count,
      total(nullif(iif(i.type = 'object', i.value, NULL) -> '$.quantity', 'null') ->> '$') AS sum,
      total(
        json_type(nullif(iif(i.type = 'object', i.value, NULL) -> '$.quantity', 'null')) NOT IN ('integer', 'real')
      ) AS sum_non_numbers
    FROM
      orders AS o
      CROSS JOIN json_each(o.doc, '$.items') AS i
    WHERE json_type(o.doc, '$.items') = 'array'
    GROUP BY
      CASE
        WHEN json_type(iif(i.type = 'object', i.value, NULL), '$.sku') = 'null' THEN NULL
        WHEN json_type(iif(i.type = 'object', i.value, NULL), '$.sku') IN ('integer', 'real', 'text')
        THEN iif(i.type = 'object', i.value, NULL) ->> '$.sku'
        ELSE (
          SELECT CAST(group_concat(leaf) AS BLOB)
          FROM
            (
              SELECT
                fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
              FROM json_tree(iif(i.type = 'object', i.value, NULL) -> '$.sku') AS node
              ORDER BY leaf
            ) AS leaves
        )
      END
  )
SELECT
  json_object(
    'sku', json(grouped.sku),
    'sold', json(
      CASE
        WHEN grouped.count > 0 AND grouped.sum_non_numbers = 0 AND abs(grouped.sum) < 9e999
        THEN quote(grouped.sum)
      END
    )
  ) AS result
FROM grouped
WHERE grouped.sum >= 5 AND grouped.count > 0 AND grouped.sum_non_numbers = 0;
