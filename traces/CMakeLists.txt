find_package(simdjson REQUIRED GLOBAL)
dvmt_room(traces PUBLIC dvmt_base PRIVATE simdjson::simdjson)
