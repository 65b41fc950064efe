SELECT job.value AS result
FROM
  devices AS twin
  CROSS JOIN json_each(twin.doc, '$.jobs') AS job
WHERE
  json_type(twin.doc, '$.jobs') = 'array'
  AND job.type IS 'object'
  AND job.value ->> '$.status' = 'failed';
