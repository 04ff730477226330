"""A small site as the first release reads it, with a chain, a bad row and most dispatch rules."""

import datetime

import crossfill
from crossfill.warehouse import begin_run

NIGHTS = [datetime.date(2026, 3, day) for day in range(2, 6)]
FILES = {
    "crossfill.toml": """
[costs]
handling_per_unit = 1
holding_rate_per_year = 0.25
[trucks]
volume = 10
weight = 900
window_hours = 6
[planner]
cores = 1
[columns.orders]
sku = "Material"
[validation]
max_rejected_share = 0.2
[schedule]
timezone = "America/Chicago"
days_off = ["sun", 2026-12-25]
""",
    "dcs.csv": """dc,name,region,latitude,longitude,max_trucks
A,Ashford,west,41.0,-94.0,3
B,Birchdale,west,41.4,-93.1,
C,Clayport,west,41.1,-92.2,3
D,Elmridge,east,41.9,-90.5,
""",
    "items.csv": """sku,name,unit_price,shortage_rate,unit_volume,unit_weight,case_pack
0870,Pump,200,0.3,0.5,20,
0871,Hose,90,0.4,0.25,2,2
""",
    "lanes.csv": """dc_a,dc_b,round_trip_hours,round_trip_cost,max_trucks,days
A,B,4,80,2,
B,C,4,70,,mon tue wed thu fri sat
A,C,8,150,,
C,D,5,90,,
""",
}
INVENTORY = """dc,sku,on_hand,order_up_to,protected
A,0870,30,30,2
A,0871,4,6,
B,0870,12,12,
B,0871,20,20,
C,0870,3,5,
C,0871,8,8,
D,0870,1,1,
D,0871,5,5,
"""
ORDERS = """order_id,customer,dc,Material,quantity
1,north,A,0870,{0}
1,north,A,0871,{1}
2,south,B,0870,12
3,south,B,0871,{0}
4,east,C,0870,{1}
5,east,D,0870,3
6,east,D,unlisted,1
"""


def write_depot(parent):
    files = dict(FILES)
    for number, night in enumerate(NIGHTS):
        files[f"extracts/{night}/inventory.csv"] = INVENTORY
        files[f"extracts/{night}/orders.csv"] = ORDERS.format(5 + number % 3, 11 + number % 4)
    for name, text in files.items():
        (file := parent / "depot" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    return parent / "depot"


def publish(site, night, warehouse):
    result = crossfill.plan(site, night)
    with begin_run(warehouse, site.name, night) as run:
        run.publish(result)
    return result
