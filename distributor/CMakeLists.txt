dvmt_room(distributor PUBLIC dvmt_scheduler)
