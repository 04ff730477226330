import pytest

from crossfill.redaction import redact, redact_url, redact_values

URLS = {
    "http://ops:hunter2@prefect:4200/api": "http://ops:***@prefect:4200/api",
    "sftp://ops:p@ss/w#rd?@erp/out/orders.csv": "sftp://ops:***@erp/out/orders.csv",
    "s3://AKIA1:wJal/K7+bPx@bucket/a.csv": "s3://AKIA1:***@bucket/a.csv",
    "ftp://me@example.com:hunter2@erp/x.csv": "ftp://me@example.com:***@erp/x.csv",
    "https://ghp_abc@host/x.csv": "https://***@host/x.csv",
    "https://erp/out?table=orders&token=abc": "https://erp/out?table=orders&token=***",
    "https://erp/x.csv?sv=2024-11-04&t=hunter2": "https://erp/x.csv?sv=2024-11-04&t=***",
    "https://cloud/s/q8Zk3LmP0aXw7Yt2Rb5N/download": "https://cloud/s/***/download",
    "zip://*.csv::ftp://ops:hunter2@erp/x.zip": "zip://*.csv::ftp://ops:***@erp/x.zip",
    "tls://ops:hunter2@[::1]:8786": "tls://ops:***@[::1]:8786",
}
HARMLESS = [
    "raw/sales*.csv",
    "raw/a@b?x=y1.csv",
    "s3://bucket/{date:%Y%m%d}/orders?.csv",
    "s3://bucket/from@erp/orders.csv",
    "abfs://exports@company.dfs.core.windows.net/orders.csv",
    "http://127.0.0.1:9000/from@erp/orders.csv?day={date}",
    "http://127.0.0.1:4200/runs/flow-run/0b9f6c1e-5d2a-4c7b-9e3f-1a2b3c4d5e6f",
]


@pytest.mark.parametrize(("url", "shown"), [*URLS.items(), *zip(HARMLESS, HARMLESS, strict=True)])
def test_a_url_loses_its_secrets_and_nothing_else(url, shown):
    assert redact_url(url) == redact_url(shown) == shown
    assert redact(f"No '{url}', nor {url}: sorry.") == f"No '{shown}', nor {shown}: sorry."


def test_a_secret_that_a_library_quotes_alone_is_found_by_its_url():
    url = "ftp://ops:open%20sesame/1234@erp/x.csv"
    assert redact("Bad port 'open%20sesame'", url, None) == "Bad port '***'"
    assert redact("530 open sesame/1234 is wrong", url) == "530 *** is wrong"


def test_nested_settings_are_redacted_whatever_the_password_holds():
    settings = {"dask": {"address": "ops:hunter2@head:8786"}, "paths": ["ftp://a:b c@d/e", 7]}
    assert redact_values(settings) == {
        "dask": {"address": "ops:***@head:8786"},
        "paths": ["ftp://a:***@d/e", 7],
    }
