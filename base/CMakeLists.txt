find_package(fmt REQUIRED GLOBAL)
find_library(XXHASH xxhash REQUIRED)
dvmt_room(base PUBLIC fmt::fmt PRIVATE ${XXHASH})
target_compile_definitions(dvmt_base PRIVATE DVMT_VERSION="${PROJECT_VERSION}")
