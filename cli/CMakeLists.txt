dvmt_room(cli PUBLIC dvmt_experiments)
