dvmt_room(knowledge_sources PUBLIC dvmt_blackboard PRIVATE ${CMAKE_DL_LIBS})
