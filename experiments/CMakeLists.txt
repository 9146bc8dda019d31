dvmt_room(experiments PUBLIC dvmt_node dvmt_distributor)
