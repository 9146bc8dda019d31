find_package(SQLite3 REQUIRED GLOBAL)
find_library(METIS metis REQUIRED)
dvmt_room(experiments PUBLIC dvmt_node dvmt_distributor PRIVATE SQLite::SQLite3 ${METIS})

include(report/embed.cmake)
dvmt_embed_report()
