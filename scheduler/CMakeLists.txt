dvmt_room(scheduler PUBLIC dvmt_base)
