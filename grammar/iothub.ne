# IoT Hub queries over twins, modules and jobs.
statement -> select ";":? {% (d) => n.bareQuery([d[0]]) %}

@include "iothub-conditions.ne"

select -> "SELECT" top:? columns from where:? group_by:? {% n.select %}
from -> "FROM" postfix alias:? {% (d) => ({ from: [n.source([d[1], d[2]])] }) %}
