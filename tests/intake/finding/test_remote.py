"""Extracts behind a URL: moto's S3 server and a web server, both on loopback."""

import datetime
import functools
import http.server
import threading
import time

import pytest

from crossfill.errors import InputError
from crossfill.intake import extract_dates, hash_files, load_settings, read_night
from crossfill.intake.arrival import LateExtractsError, wait_for_extracts
from crossfill.tasks.retries import is_passing
from tests.intake.sites import CLEAN, NIGHT, assert_same_tables, assert_says, text_of

MONDAY = datetime.date(2026, 3, 2)


@pytest.fixture(scope="module")
def s3():
    with pytest.MonkeyPatch.context() as patch:
        for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
            patch.setenv(name, "dummy-key")
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_DEFAULT_REGION", "us-east-1")
        patch.setenv("MOTO_S3_DEFAULT_MAX_KEYS", "2")
        patch.delenv("AWS_PROFILE", raising=False)
        server = pytest.importorskip("moto.server").ThreadedMotoServer("127.0.0.1", 0, False)
        server.start()
        endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
        for name in ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3"):
            patch.setenv(name, endpoint)
        store = pytest.importorskip("s3fs").S3FileSystem(endpoint_url=endpoint)
        store.mkdir("erp")
        yield store
        store.clear_instance_cache()
        server.stop()


@pytest.fixture
def bucket(s3, site, tmp_path):
    folder = f"erp/{tmp_path.name}"
    site.configure(
        f'[files]\norders.path = "s3://{folder}/{{date}}/orders*.csv"\n'
        f'inventory.path = "s3://{folder}/{{date}}/inventory.csv"'
    )
    return lambda name, rows: s3.pipe(f"{folder}/{name}", text_of(rows).encode())


@pytest.fixture
def web(site):
    class Handler(http.server.SimpleHTTPRequestHandler):
        status = None

        def send_head(self):
            return self.send_error(Handler.status) if Handler.status else super().send_head()

        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=site.folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://clerk:hunter22@127.0.0.1:{server.server_port}/extracts/{{date}}/orders.csv"
        site.configure(f'[files.orders]\npath = "{url}?token=s3cr3t"')
        yield Handler
        server.shutdown()


@pytest.mark.slow
def test_a_listing_of_several_pages_gives_every_night_and_file(bucket, site, clean):
    header, *lines = CLEAN["orders"]
    for number, line in enumerate(lines):
        bucket(f"{MONDAY}/orders_{number}.csv", [header, line])
    bucket(f"{MONDAY}/inventory.csv", CLEAN["inventory"])
    bucket("2026-02-27/orders.csv", [header])
    assert extract_dates(site.folder) == [datetime.date(2026, 2, 27), MONDAY]
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert inputs.file_hashes == hash_files(site.folder, MONDAY)
    bucket(f"{MONDAY}/orders_0.csv", [header])
    assert inputs.file_hashes != hash_files(site.folder, MONDAY)


@pytest.mark.slow
def test_a_late_object_is_waited_for(bucket, site):
    bucket(f"{MONDAY}/orders.csv", CLEAN["orders"])
    with pytest.raises(LateExtractsError, match=r"s3://erp/.*inventory.csv had no inventory file"):
        wait_for_extracts(site.folder, MONDAY, time.time(), settle_seconds=0.2)
    threading.Timer(0.4, bucket, (f"{MONDAY}/inventory.csv", CLEAN["inventory"])).start()
    assert wait_for_extracts(site.folder, MONDAY, time.time() + 60, settle_seconds=0.2) == []
    assert site.read().inventory.height == 7


@pytest.mark.slow
def test_a_refused_key_fails_at_once_with_its_cause(bucket, site, monkeypatch):
    monkeypatch.setattr("moto.settings.INITIAL_NO_AUTH_ACTION_COUNT", 0)
    assert_says(site.refusal(), "s3://erp/", "access was refused", "Access Key")
    with pytest.raises(InputError, match="access was refused") as error:
        wait_for_extracts(site.folder, MONDAY, time.time() + 600, settle_seconds=1)
    assert not is_passing(error.value)


def test_no_secret_of_a_url_is_shown_or_kept(web, site):
    site.path("orders.csv").write_text(text_of(CLEAN["orders"]) + "9,A,NA,1\n" * 99 + "9,A,NA,x\n")
    inputs = read_night(site.folder, MONDAY)
    settings, shown = load_settings(site.folder), []
    shown += [inputs.file_hashes, inputs.rejected_rows.rows(), inputs.warnings]
    shown += [settings, settings.model_dump_json()]
    for web.status, cause in ((403, "access was refused"), (503, "503"), (404, "No file matches")):
        with pytest.raises(InputError, match=cause) as error:
            read_night(site.folder, MONDAY)
        assert is_passing(error.value) == (web.status == 503)
        shown.append(str(error.value))
    assert inputs.rejected_rows["file"][0].endswith(f"{NIGHT}/orders.csv?token=***")
    assert "hunter22" not in str(shown) and "s3cr3t" not in str(shown)


def test_a_store_that_is_down_is_waited_for_and_then_named(web, site):
    web.status = 503
    with pytest.raises(LateExtractsError, match="503"):
        wait_for_extracts(site.folder, MONDAY, time.time() + 0.2, settle_seconds=0.2)
