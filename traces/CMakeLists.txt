dvmt_room(traces PUBLIC dvmt_base)
