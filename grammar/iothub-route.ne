# IoT Hub routes: a bare condition on a message.
statement -> expression ";":? {% id %}

@include "iothub-conditions.ne"

primary -> "{" identifier "}" {% n.systemProperty %}
