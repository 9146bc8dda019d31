dvmt_room(scenario PUBLIC dvmt_base)
