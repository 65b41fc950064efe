# Expressions and clauses of Cosmos DB and IoT Hub, loosest operator first. Each dialect adds to `predicate` and `primary`.
# Every rule is left-recursive, because Earley parsing takes quadratic time on long right-recursive chains.
@include "common.ne"

expression -> coalescing {% id %}
            | branches coalescing {% (d) => n.conditional(d[0], d[1], null, d[1]) %}
branches -> branch {% (d) => n.link(d[0]) %} | branches branch {% (d) => n.link(d[1], d[0]) %}
branch -> coalescing "?" expression ":" {% (d) => n.branch(d[0], d[2]) %}

# `??` groups to the right, but gives the same either way.
coalescing -> disjunction {% id %} | coalescing ("??") disjunction {% n.binary %}
disjunction -> conjunction {% id %} | disjunction ("OR") conjunction {% n.binary %}
conjunction -> predicate {% id %} | conjunction ("AND") predicate {% n.binary %}
predicate -> comparison {% id %}
comparison -> concatenation {% id %}
            | comparison ("=" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "<<" | ">>" | ">>>") concatenation {% n.binary %}
concatenation -> sum {% id %} | concatenation ("||") sum {% n.binary %}
sum -> product {% id %} | sum ("+" | "-" | "&" | "|" | "^") product {% n.binary %}
product -> unary {% id %} | product ("*" | "/" | "%") unary {% n.binary %}
unary -> postfix {% id %} | ("-" | "+" | "~" | "NOT") unary {% n.unary %}
postfix -> primary {% id %}
         | postfix "." identifier {% n.member %}
         | postfix "[" expression "]" {% n.index %}

primary -> constant {% id %}
         | identifier {% n.reference %}
         | identifier "(" expressions:? ")" {% (d) => n.call(null, d[0], d[2], d[3]) %}
         | "(" expression ")" {% n.group %}
         | "[" expressions:? "]" {% (d) => n.array(d[0], d[1], d[2]) %}

top -> "TOP" count {% (d) => ({ top: d[1] }) %}
columns -> "*" {% (d) => ({ projection: n.star([d[0]]) }) %}
         | items {% (d) => ({ projection: n.listProjection([d[0]]) }) %}
group_by -> "GROUP" "BY" keys {% (d) => ({ groupBy: d[2] }) %}
keys -> expression {% (d) => n.link(n.item([d[0], null])) %}
      | keys "," expression {% (d) => n.link(n.item([d[2], null]), d[0]) %}
