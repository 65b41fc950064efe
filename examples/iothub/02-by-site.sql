WITH
  grouped AS (
    SELECT twin.doc -> '$.tags.site' AS site, count(*) AS devices
    FROM devices AS twin
    WHERE json_type(twin.doc, '$.moduleId') IS NOT 'text'
    GROUP BY
      CASE
        WHEN json_type(twin.doc, '$.tags.site') IN ('integer', 'real', 'text')
        THEN twin.doc ->> '$.tags.site'
        ELSE (
          SELECT CAST(group_concat(leaf) AS BLOB)
          FROM
            (
              SELECT
                fullkey || '=' || iif(type IN ('integer', 'real'), quote(atom + 0.0), type || quote(atom)) AS leaf
              FROM json_tree(twin.doc -> '$.tags.site') AS node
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
          ('site', grouped.site),
          ('devices', CAST(grouped.devices AS TEXT))
      )
    SELECT json_group_object(name, json(value))
    FROM fields
    WHERE value IS NOT NULL
  ) AS result
FROM grouped;
