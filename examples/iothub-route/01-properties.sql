SELECT message.doc AS result
FROM messages AS message
WHERE
  (
    SELECT property.value
    FROM
      json_each(
        ifnull(message.doc -> '$.Properties', message.doc -> '$.message.appProperties')
      ) AS property
    WHERE lower(property.key) = 'level'
  ) = 'alarm'
  AND instr(
    ifnull(
      (
        SELECT CASE WHEN property_2.type = 'text' THEN property_2.value END
        FROM
          json_each(
            ifnull(message.doc -> '$.Properties', message.doc -> '$.message.appProperties')
          ) AS property_2
        WHERE lower(property_2.key) = '$connectiondeviceid'
      ),
      (
        SELECT CASE WHEN property_3.type = 'text' THEN property_3.value END
        FROM
          json_each(
            ifnull(
              message.doc -> '$.SystemProperties',
              message.doc -> '$.message.systemProperties'
            )
          ) AS property_3
        WHERE lower(property_3.key) IN ('connectiondeviceid', 'iothub-connection-device-id')
      )
    ),
    'pump'
  ) = 1;
