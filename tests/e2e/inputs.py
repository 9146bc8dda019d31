"""Small inputs for the tests of what dvmt reads."""
WORLD = "world: {area: [0, 0, 2000, 2000], frames: 3, max_speed: 900, max_acceleration: 9}\n"
LEAST = WORLD + "sensors: {grid: {columns: 2, rows: 1}}\n"
TABLE = "id,frame,x,y\n8,1,1200,30\n8,2,1210,35\n9,1,5,6\n9,2,7,8\n"


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path.name
