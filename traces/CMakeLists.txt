find_package(simdjson REQUIRED GLOBAL)
find_package(Threads REQUIRED GLOBAL)
dvmt_room(traces PUBLIC dvmt_base PRIVATE simdjson::simdjson Threads::Threads)
