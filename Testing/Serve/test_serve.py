"""The server of `isosight serve`, through HTTP on loopback."""

import os
import re
import shlex
import signal
import socket
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest
from serving import run_tool, serving, wait_until

DATA = Path(__file__).parents[1] / "Data"


def rings(seed, shape=(20, 24, 28)):
    z, y, x = np.indices(shape)
    return (128 + 100 * np.sin(np.hypot(np.hypot(x, y - seed), z) / 3) - seed).astype(np.uint8)


def write_nrrd(path, samples):
    sizes = " ".join(map(str, samples.shape[::-1]))
    header = f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: {sizes}\nencoding: raw\n\n"
    path.write_bytes(header.encode() + samples.tobytes())
    return path


def assert_histogram_of(samples, found):
    counts, edges = np.histogram(samples.astype(float), 256)
    assert found["range"] == pytest.approx([edges[0], edges[-1]])
    assert np.abs(np.cumsum(found["counts"]) - np.cumsum(counts)).max() == 0


@pytest.fixture(scope="module")
def volume(tmp_path_factory):
    return write_nrrd(tmp_path_factory.mktemp("served") / "rings.nrrd", rings(0))


@pytest.fixture(scope="module")
def server(volume):
    with serving(volume, "--max-viewers", 64) as running:
        yield running


def test_the_address_is_loopback_with_a_token(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[0-9a-f]{32}/", server.address)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", server.url.port))
    moved = server.ask(server.url.path[:-1])
    assert (moved.status, "/" + moved.headers["Location"]) == (307, server.url.path)


def test_every_request_needs_the_token_the_host_and_the_origin(server):
    view, token = server.view(), server.url.path
    wrong_token = token[:-2] + ("1/" if token[-2] == "0" else "0/")
    requests = {
        "": None,
        "volume": None,
        "histogram?array=0&component=0&step=0": None,
        "step": view,
    }
    requests["leave"] = {"viewer": view["viewer"]}
    for name, form in requests.items():
        refused = [
            server.ask("/" + name, form),
            server.ask(wrong_token + name, form),
            server.ask(name, form, Host=f"rebound.example:{server.url.port}"),
            server.ask(name, form, Origin="http://other.example"),
            server.ask(name, form, Origin="null"),
            server.ask(name, method="OPTIONS", Origin="http://other.example"),
        ]
        for answer in refused:
            assert answer.status == 403
            assert answer.headers["Content-Type"].startswith("text/plain")
            assert token[1:-1] not in answer.text + str(answer.headers)
            assert "Access-Control-Allow-Origin" not in answer.headers
        forwarded = server.ask(name, form, Host="localhost:9", Origin="http://localhost:9")
        assert forwarded.status in (200, 204)


def test_no_request_names_a_file(server, volume):
    for name in volume.name, f"../{volume.name}", f"%2e%2e{volume}", "volume/", "volume%00":
        assert server.ask(name).status == 404
    assert server.ask("step", server.view(file=volume)).status == 400
    assert server.ask("step").status == server.ask("volume", "", "PUT").status == 405


def test_answers_carry_a_strict_policy(server):
    for answer in server.ask("volume"), server.ask("/"), server.ask("", method="HEAD"):
        policy = answer.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'") and "'unsafe-" not in policy
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
        assert answer.headers["Referrer-Policy"] == "same-origin"


def test_requests_and_pictures_are_limited(server):
    for form, words in (server.view(width=4097), "4096 pixels"), ("x" * 4097, "4096 bytes"):
        answer = server.ask("step", form)
        assert (answer.status, words in answer.text) == (413, True)
    assert server.ask("step", iter([b"x" * 4097])).status == 413
    # The refusal does not wait for the body.
    assert server.ask("step", "", Content_Length=str(1 << 40)).status == 413
    assert server.ask("step", server.view(width=4096, height=2)).status == 200
    for wrong in {"value": "nan"}, {"step": 1}, {"array": 1}, {"camera": "0," * 15 + "0"}:
        answer = server.ask("step", server.view(**wrong))
        assert (answer.status, next(iter(wrong)) in answer.text) == (400, True)


def test_messages_are_compressed_as_the_client_accepts(server):
    plain, gzipped, zstd = (
        server.settle(server.view(), Accept_Encoding=coding)[0]
        for coding in ("identity", "gzip, deflate", "gzip, deflate, br, zstd")
    )
    assert plain.body.startswith(b"IsoW") and plain.step["converged"] and plain.step["whole"]
    assert (gzipped.body, zstd.headers["Content-Encoding"]) == (plain.body, "zstd")
    assert gzipped.step["bytes"] < plain.step["bytes"] == len(plain.body)
    assert len(zstd.body) == zstd.step["bytes"] < plain.step["bytes"]


def test_stalled_connections_lock_nobody_out(server):
    head = f"POST {server.url.path}step HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n"
    with ExitStack() as stack:
        stalled = []
        for start in ("", "GET / HT", head) * 40:
            stalled.append(socket.create_connection((server.url.hostname, server.url.port)))
            stack.enter_context(stalled[-1]).sendall(start.encode())
        assert server.settle(server.view())[-1].step["converged"]
        with pytest.raises(BlockingIOError):
            stalled[0].recv(1, socket.MSG_DONTWAIT)


def test_one_connection_carries_many_requests(server):
    with closing(server.connect()) as connection:
        ends = set()
        for name in "volume", "histogram?array=0&component=0&step=0", "volume":
            connection.request("GET", server.url.path + name)
            assert connection.getresponse().read().startswith(b"{")
            ends.add(connection.sock.getsockname())
    assert len(ends) == 1


def test_a_port_in_use_and_wrong_options_are_named(server, volume):
    rows = [
        (1, "in use", [volume, "--port", server.url.port]),
        (1, 'no array "T", but "', [volume, "--array", "T"]),
        (1, "No such file", ["absent.isv"]),
        # The warning comes before the volume is opened, so this listens nowhere.
        (1, "the link is not encrypted", ["absent.isv", "--host", "0.0.0.0"]),
        (2, "--port", [volume, "--port=65536"]),
        (2, "--value", [volume, "--value", "300,5"]),
        (2, "--memory-limit", [volume, "--memory-limit", "0"]),
        (2, "--spacing", [DATA / "version_1.isv", "--spacing", "1,1,2"]),
        (2, "needs a store", []),
    ]
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda row: run_tool("serve", *row[2]), rows)
    for (status, words, _), result in zip(rows, results, strict=True):
        assert (result.returncode, result.stdout) == (status, "")
        assert words in result.stderr


def test_files_a_pipe_and_a_store_give_the_same_steps(tmp_path):
    steps = [rings(seed) for seed in range(3)]
    files = [write_nrrd(tmp_path / f"t{8 + i}.nrrd", step) for i, step in enumerate(steps)]
    np.stack(steps).tofile(raw := tmp_path / "all.raw")
    layout = ["--size", "28x24x20", "--type", "uint8"]
    store = tmp_path / "all.isv"
    assert run_tool("convert", *files, store).returncode == 0
    messages = []
    for arguments in [*sorted(files), "--quiet"], [raw, *layout], [store]:
        with serving(*arguments) as server:
            assert server.json("volume")["times"] == [0, 1, 2]
            view = server.view(transfer="triangles")
            for step in 2, 0, 1:
                assert_histogram_of(steps[step], server.histogram(step))
            last = [server.settle({**view, "step": step})[-1] for step in (2, 0, 1)]
            assert all((each.step["bytes_read"] > 0) == (arguments == [store]) for each in last)
            messages.append([each.body for each in last])
    assert messages[0] == messages[1] == messages[2] and len(set(messages[0])) == 3

    source, sink = os.pipe()
    os.write(sink, steps[2].tobytes())
    os.close(sink)
    with os.fdopen(source, "rb") as pipe, serving("-", *layout, stdin=pipe) as server:
        for _ in range(2):
            view = server.view(transfer="triangles")
            assert server.settle(view)[-1].body == messages[0][0]
            server.leave(view)


def test_arrays_and_odd_names_of_a_vti(tmp_path):
    flow = np.random.default_rng(1).uniform(1, 9, (27, 3))
    arrays = {"&lt;b&gt;&quot;": flow[:, :1], "flow": flow}
    text = "".join(
        f'<DataArray type="Float64" Name="{name}" NumberOfComponents="{values.shape[1]}" '
        f'format="ascii">{" ".join(map(str, values.flat))}</DataArray>'
        for name, values in arrays.items()
    )
    path = tmp_path / os.fsdecode(b'caf\xe9 "<i>\n.vti')
    path.write_text(
        '<VTKFile type="ImageData"><ImageData WholeExtent="1 3 0 2 0 2" Origin="0 0 5" '
        f'Spacing="2 0.5 1"><Piece Extent="1 3 0 2 0 2"><PointData>{text}</PointData></Piece>'
        "</ImageData></VTKFile>"
    )
    with serving(path, "--array", "flow", "--value=-2.5") as server:
        assert server.json("volume") == {
            "name": 'caf\ufffd "<i>\n.vti',
            "samples": [3, 3, 3],
            "bounds": [2, 6, 0, 1, 5, 7],
            "cell": 0.5,
            "times": [0],
            "arrays": [{"name": '<b>"', "components": 1}, {"name": "flow", "components": 3}],
            "array": 1,
            "component": -1,
            "value": -2.5,
            "mostPixels": 4096,
        }
        assert_histogram_of(flow[:, 2], server.histogram(array=1, component=2))
        assert_histogram_of(np.linalg.norm(flow, axis=1), server.histogram(array=1))
        assert server.settle(server.view(array=1, value=8))[-1].step["triangles_extracted"] > 0


def test_a_damaged_step_spoils_no_other(tmp_path):
    files = [write_nrrd(tmp_path / f"{i}.nrrd", rings(i)) for i in range(2)]
    with serving(*files) as server:
        os.truncate(files[1], 1000)
        answer = server.ask("step", view := server.view(step=1))
        assert (answer.status, '"1.nrrd"' in answer.text) == (500, True)
        assert str(tmp_path) not in answer.text
        assert server.settle({**view, "step": 0})[-1].step["converged"]


def test_a_step_that_is_written_again_elsewhere_is_refused(tmp_path):
    def write(path, first=0, spacing=1):
        extent = f"0 1 {first} {first + 1} 0 1"
        path.write_text(
            f'<VTKFile type="ImageData"><ImageData WholeExtent="{extent}" Origin="0 0 0" '
            f'Spacing="1 1 {spacing}"><Piece Extent="{extent}"><PointData><DataArray type="Int8" '
            'Name="a" format="ascii">1 2 3 4 5 6 7 8</DataArray></PointData></Piece></ImageData>'
            "</VTKFile>"
        )
        return path

    with serving(write(tmp_path / "0.vti"), second := write(tmp_path / "1.vti")) as server:
        for change in {"first": 10**9}, {"spacing": 2}:
            write(second, **change)
            answer = server.ask("step", server.view(step=1))
            assert (answer.status, '"1.vti" has another origin' in answer.text) == (500, True)
        write(second)
        assert server.histogram(step=1)["range"] == [1, 8]


def test_a_volume_beyond_the_limit_is_refused_with_its_conversion(tmp_path):
    with (tmp_path / "it's.raw").open("wb") as file:
        file.truncate(256**3)
    options = ["it's.raw", "--size", "256,256,256", "--type=uint8", "--memory-limit", 40]
    refused = run_tool("serve", *options, cwd=tmp_path)
    assert (refused.returncode, "40 MiB" in refused.stderr) == (1, True)
    command = shlex.split(refused.stderr.partition("serve that: isosight ")[2])
    assert run_tool(*command, cwd=tmp_path).returncode == 0
    with serving(tmp_path / command[-1], *options[-2:]) as server:
        assert server.settle(server.view())[-1].step["converged"]
        answer = server.ask("step", server.view(width=4000, height=4000))
        assert (answer.status, "40 MiB" in answer.text) == (503, True)


def test_eight_viewers_converge_and_their_memory_returns(tmp_path):
    path = write_nrrd(tmp_path / "large.nrrd", rings(0, (96,) * 3))
    with serving(path, "--max-viewers", 8) as server, ThreadPoolExecutor(8) as pool:
        before = server.mebibytes()
        views = [server.view(value=100.5 + i, width=600, height=600) for i in range(8)]
        assert all(answers[-1].step["converged"] for answers in pool.map(server.settle, views))
        ninth = server.ask("step", server.view())
        assert (ninth.status, "viewers" in ninth.text) == (503, True)
        taken = server.mebibytes() - before
        for view in views:
            server.leave(view)
        assert taken > 40 and server.mebibytes() - before < taken / 10
        assert server.ask("step", server.view()).status == 200


def test_an_idle_viewer_is_dropped_and_may_return(volume):
    options = ["--max-viewers", 1, "--idle-timeout", 0.1, "--host", "127.0.0.2"]
    with serving(volume, *options) as server:
        assert server.url.hostname == "127.0.0.2"
        first, second = server.view(), server.view()
        message = server.settle(first)[0].body
        wait_until(lambda: server.ask("step", second).status == 200)
        server.leave(second)
        assert server.settle(first)[0].body == message
        assert server.stop(signal.SIGTERM) == ""


def test_a_restart_takes_the_same_port_with_a_new_token(volume):
    with serving(volume) as first, closing(first.connect()) as connection:
        connection.request("GET", first.url.path + "volume")
        connection.getresponse().read()
        first.stop()
        with serving(volume, "--port", first.url.port, "--host", "localhost") as second:
            assert second.url.netloc == first.url.netloc
            assert first.ask("volume").status == 403


def test_the_browser_gets_the_address_from_a_private_file(volume, tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text('#!/bin/sh\necho "$@" > "$0.part"; /bin/mv "$0.part" "$0.arguments"\n')
    opener.chmod(0o700)
    record = tmp_path / "xdg-open.arguments"
    with serving(volume, "--open", env={**os.environ, "PATH": str(tmp_path)}) as server:
        wait_until(record.exists)
        page = Path(record.read_text().strip())
        assert f"url={server.address}" in page.read_text()
        assert stat.S_IMODE(page.stat().st_mode) == 0o600
    assert not page.exists()
