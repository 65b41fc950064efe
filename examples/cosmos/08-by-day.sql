WITH
  grouped AS (
    SELECT
      CASE
        WHEN json_type(o.doc, '$.placedAt') = 'text'
        AND date(rtrim(substr(o.doc ->> '$.placedAt', 1, 19), 'Z'), '+0 days') = substr(o.doc ->> '$.placedAt', 1, 10)
        AND substr(o.doc ->> '$.placedAt', 20, 2) NOT IN ('.', '.Z')
        THEN strftime(
          '%Y-%m-%dT00:00:00.0000000Z',
          rtrim(substr(o.doc ->> '$.placedAt', 1, 19), 'Z') || ltrim(substr(o.doc ->> '$.placedAt', 20), '.0123456789')
        )
      END AS day,
      count(*) AS orders
    FROM orders AS o
    GROUP BY 1
  )
SELECT
  (
    WITH
      fields(name, value) AS (
        VALUES
          ('day', nullif(json_quote(grouped.day), 'null')),
          ('orders', CAST(grouped.orders AS TEXT))
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM grouped;
