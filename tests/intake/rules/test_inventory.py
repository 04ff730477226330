import pytest

from tests.plans import result_of
from tests.warehouse.support import publish, query


@pytest.mark.slow
def test_goods_on_order_in_the_file_are_not_bought_again_in_the_warehouse(site):
    site.add("orders.csv", "dc,sku,quantity\nA,NA,4\nB,NA,4\nC,NA,4\n")
    site.add("inventory.csv", "dc,sku,on_hand,On Order\nA,NA,9,3\nB,NA,9,50\nC,NA,9,\n")
    publish(warehouse := site.folder / "warehouse.duckdb", result_of(site.read()))
    found = query(warehouse, "SELECT dc, on_order, replenishment FROM positions ORDER BY dc")
    assert found == [("A", 3, 1), ("B", 50, 0), ("C", 0, 4)]
