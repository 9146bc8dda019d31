dvmt_room(node PUBLIC dvmt_planner dvmt_scheduler)
