"""Seeded, ordinary decks with the default grid and steps. Each follows from its seed and index."""

import math
import random
import re

ALFVEN = 17045.0  # A


def make_deck(seed, index):
    """Shortens a draw until it is cheap, or draws again. The cost is estimated here, and not by
    `aqwake check`, so that the decks stay the same when the program changes."""
    for attempt in range(1000):
        for shrink, seconds in ((1, 2), (0.6, 2), (0.35, 2.5), (0.2, 3.2)):
            text, facts = draw(random.Random(f"{seed}/{index}/{attempt}"), shrink)
            if facts["cost"] <= seconds:
                return text, facts
    raise RuntimeError("no draw was cheap enough")


def make_volume_deck(seed, index):
    """A short draw of one bucket in 3D, with a flat, offset or tilted driver and thicker layers."""
    for attempt in range(100000):
        rng = random.Random(f"3d/{seed}/{index}/{attempt}")
        text, facts = draw(rng, 0.2)
        if (
            facts["cost"] <= 0.45
            and "cylindrical" in facts["tags"]
            and "1 buckets" in facts["tags"]
        ):
            break
    skin = facts["skin"]
    if "[laser.pulse]" in text:
        table, change = "[laser.pulse]", f'front_tilt = "{rng.uniform(10, 100):.2g} mrad"'
    else:
        sigma = float(re.search(r'sigma_x = "([\d.e+-]+)', text)[1])
        table = "[beam.driver]"
        change = rng.choice(
            [
                f'sigma_y = "{sigma * rng.uniform(0.4, 0.9):.3g} um"',
                f'tilt_y = "{rng.uniform(2, 20):.2g} mrad"',
            ]
        )
    text = text.replace(table, f"{table}\n{change}").replace(
        "[beam.witness]", f'[beam.witness]\nx = "{rng.uniform(0.02, 0.15) * skin:.3g} um"'
    )
    head = f'[model]\ngeometry = "3d"\n\n[grid]\ndxi = "{0.06 * skin:.3g} um"\n\n'
    tags = facts["tags"].replace("cylindrical", "3d") + ", " + change.split()[0]
    return head + text, facts | {"tags": tags, "linear": False}


def rounded(value):
    return float(f"{value:.3g}")


def draw(rng, shrink):
    """A deck's text and what the judges need to know. Lengths are in 1/k_p until written."""

    def between(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def um(length):
        return f'"{length * skin:.4g} um"'

    def cc(share):
        return f'"{n * share:.3g} cm^-3"'

    kind = rng.choices(["electron", "positron", "proton", "laser"], [38, 10, 9, 38])[0]
    planar = rng.random() < 0.25
    n = rounded(between(*{"laser": (1e17, 1e19), "proton": (1e14, 2e15)}.get(kind, (1e14, 1e18))))
    skin = 5.3141e9 / math.sqrt(n)  # um
    buckets = rng.choices([1, 2, 3, 5, 10], [40, 20, 15, 13, 12])[0]
    steps, dxi = 90 * shrink, 0.03
    plasma, tags = (
        [],
        [kind, "planar" if planar else "cylindrical", f"{n:.2g}/cc", f"{buckets} buckets"],
    )

    if kind == "laser":
        a0 = rounded(rng.uniform(0.5, 4))
        waist = max(2 * math.sqrt(a0), 2) * rng.uniform(0.9, 1.6)
        length = rng.uniform(0.9, 2.0)
        k0 = 2 * math.pi * skin / 0.8
        head, radius = 3.2 * length, 2 * math.sqrt(a0)
        run = min(k0 * waist**2 / 2 * steps / 45, 0.3 * k0**2 * length / max(a0, 1)) * rng.uniform(
            0.5, 1
        )
        driver = [
            "[laser.pulse]",
            'model = "envelope"',
            'wavelength = "800 nm"',
            f"a0 = {a0}",
            f"waist = {um(waist)}",
            f'duration = "{length * skin * 1.1774 / 0.29979:.3g} fs"',
            f"xi = {um(-head)}",
        ]
        theory = (
            math.sqrt(math.pi / 2)
            / 4
            * a0**2
            * length
            * math.exp(-(length**2) / 8)
            / math.sqrt(1 + a0**2 / 2)
        )
        linear = a0 < 0.7
        ds, jets, particles = (
            min(k0 * waist**2 / 64, k0 * waist / (20 * min(a0, 1.5))),
            433 * radius + 900,
            0,
        )
        tags.append(f"a0={a0}")
        if rng.random() < 0.35:
            plasma.append(f"channel_matched_waist = {um(waist)}")
            tags.append("channel")
    else:
        sigma_xi, sigma_x = (
            between(0.4, 1.5),
            between(0.3, 1) if kind == "proton" or planar else between(0.1, 0.8),
        )
        current = rounded(
            between(50, {"electron": 30e3, "positron": 8e3, "proton": 3e3}[kind])
            if rng.random() < 0.4
            else between(1e3, {"electron": 25e3, "positron": 6e3, "proton": 3e3}[kind])
        )
        if planar:
            current = min(current, rounded(8e3 * sigma_x))
        peak = 2 * current / ALFVEN / sigma_x**2  # n_b/n
        gev = rounded(between(100, 1000) if kind == "proton" else between(0.5, 20))
        gamma = gev / 0.511e-3  # in units of the electron's mass
        beta = math.sqrt((1 if planar else 2) * gamma)
        head, radius = 4 * sigma_xi, 2 * math.sqrt(2 * current / ALFVEN)
        matched = (
            sigma_x**2
            * skin
            / beta
            * (gev / 0.938 if kind == "proton" else gamma)
            * math.sqrt(min(peak, 1))
        )
        if planar:
            across = (
                sigma_x
                * math.sqrt(math.pi / 2)
                * math.exp(sigma_x**2 / 2)
                * math.erfc(sigma_x / math.sqrt(2))
            )
        else:
            h = sigma_x**2 / 2  # h·exp(h)·E1(h)
            across = (
                h
                * math.exp(h)
                * (
                    -0.5772157
                    - math.log(h)
                    - sum((-h) ** k / (k * math.factorial(k)) for k in range(1, 12))
                )
            )
        theory = peak * math.sqrt(2 * math.pi) * sigma_xi * math.exp(-(sigma_xi**2) / 2) * across
        linear = peak < 0.1
        wide = min(5 * current / ALFVEN / sigma_x, 10) if planar else radius
        ds, jets, particles = 2 * math.pi * beta / 20, 433 * max(wide, 4 * sigma_x, 1) + 550, 1e5
        run = min(2 * math.pi * beta * steps / 20, 0.3 * gamma / min(theory, 2)) * rng.uniform(
            0.4, 1
        )
        emittance = (
            matched * between(0.3, 1.2) if rng.random() < 0.5 else min(between(2, 30), matched)
        )
        driver = [
            "[beam.driver]",
            f'species = "{kind}"',
            f'peak_current = "{current / 1e3:.3g} kA"',
            f'energy = "{gev} GeV"',
            f"sigma_x = {um(sigma_x)}",
            f"sigma_xi = {um(sigma_xi)}",
            f'emittance = "{emittance:.3g} um"',
            f"xi = {um(-head)}",
        ]
        if rng.random() < 0.5:
            driver.append(f'energy_spread = "{between(0.1, 2):.2g} %"')
        tags.append(f"{current / 1e3:.3g} kA nb/n={peak:.2g}")
        if rng.random() < 0.12:
            plasma.append(f"radius = {um(3 * max(radius, 1) + rng.uniform(1, 3))}")
            tags.append("column")

    shape = rng.choices(
        ["uniform", "up", "up and down", "down-ramp"],
        [38, 25, 25, 12] if buckets < 5 else [70, 30, 0, 0],
    )[0]
    ramp, start, stop = run * rng.uniform(0.1, 0.25), 0.0, run
    trapping = False
    if shape == "uniform":
        points = None
    elif shape == "up":
        points, start = [(0, 0), (ramp, 1)], ramp
    elif shape == "up and down":
        points, start, stop = [(0, 0), (ramp, 1), (run - ramp, 1), (run, 0)], ramp, run - ramp
    else:
        trapping = kind in ("electron", "laser") and rng.random() < 0.7
        ramp = rng.uniform(15, 30) if trapping else ramp
        run = stop = min(run, 8 * ramp) if trapping else run
        ramp = min(ramp, run / 3)
        start = run / 8 + ramp
        points = [(run / 8, rng.uniform(1.1, 1.4)), (start, 1)]
    plasma.insert(
        0,
        "density = "
        + ("[" + ", ".join(f"[{um(s)}, {cc(v)}]" for s, v in points) + "]" if points else cc(1)),
    )
    tags.append(shape)
    if kind == "laser" and shape != "uniform":
        driver.append(f"focus = {um(min(start, ramp))}")
    if kind == "laser" and a0 > 1.8 and not trapping and buckets < 3 and rng.random() < 0.5:
        trapping, at = True, start + 0.1 * (stop - start)
        dopant = [(at, 0), (at + 8, 0.005), (at + 22, 0.005), (at + 30, 0)]
        plasma += [
            'gas = "N"',
            "gas_level = 5",
            "gas_density = [" + ", ".join(f"[{um(s)}, {cc(v)}]" for s, v in dopant) + "]",
        ]
        tags.append("dopant")
    gas = (
        kind == "electron"
        and shape == "uniform"
        and not planar
        and buckets < 3
        and 60 * current / (sigma_x * skin * 1e-6) > 2e10
    )
    if gas and rng.random() < 0.4:
        plasma[0:1] = ['gas = "Li"', f"gas_density = {cc(1)}"]
        theory = None
        tags.append("self-ionised")
    elif rng.random() < 0.15:
        plasma += [
            'ions = "mobile"',
            f'ion_mass = "{rng.choice(["H", "H", "He", "Li", "Ar", "Rb"])}"',
        ]
        tags.append("mobile ions")
    if trapping:
        plasma.append("trapping = true")
        tags.append("trapping")

    lines = ["[model]", 'geometry = "planar"', ""] if planar else []
    if buckets > 1:
        lines += [
            "[grid]",
            f"length = {um(head + buckets * max(2 * math.pi, 2.2 * radius) + 1)}",
            "",
        ]
    lines += ["[propagation]", f"end = {um(run)}", "", "[plasma]", *plasma, "", *driver, ""]
    if rng.random() < 0.45:
        behind = 2.3 + 0.5 * radius + (math.pi if kind in ("positron", "proton") else 0)
        load = (1e3 * a0**2 / 2 if kind == "laser" else current) * between(0.02, 0.4)
        energy = between(0.1, 1) if kind == "laser" else min(gev, 20) * between(0.3, 1)
        short = between(0.12, 0.3)
        dxi, ds = (
            min(dxi, short / 8),
            min(ds, 2 * math.pi * math.sqrt((1 if planar else 2) * energy / 0.511e-3) / 20),
        )
        lines += [
            "[beam.witness]",
            f'peak_current = "{load / (8e3 if planar else 1e3):.3g} kA"',
            f'energy = "{energy:.3g} GeV"',
            f"sigma_xi = {um(short)}",
            f"sigma_x = {um(between(0.06, 0.2))}",
            f'emittance = "{between(0.5, 5):.2g} um"',
            f"xi = {um(-head - behind)}",
            "particles = 20000",
            "",
        ]
        tags.append("witness in bucket 2" if kind == "electron" and buckets > 1 else "witness")
    count = (
        max(16, run / ds)
        + {"uniform": 0, "up": 55, "up and down": 110, "down-ramp": 60 if trapping else 10}[shape]
    )
    count += 40 * ("dopant" in tags)
    jets *= (
        (1 + planar)
        * (1 + bool({"mobile ions", "dopant", "self-ionised"} & set(tags)))
        * (0.85 if kind == "laser" else 1)
    )
    layers = (head + max(buckets, 1.3) * max(2 * math.pi, 2.2 * radius)) / dxi
    places = [start + share * (stop - start) for share in (0, 0.5, 0.95)]
    lines += ["[output]", "at = [" + ", ".join(um(s) for s in places) + "]"]
    return "\n".join(lines) + "\n", dict(
        cost=count * (jets * layers * 17e-9 + particles * 1e-7),
        tags=", ".join(tags),
        places=[s * skin for s in places],
        skin=skin,
        head=head * skin,
        e0=511.0 / skin,
        linear=linear,
        theory=theory if shape == "uniform" else None,
        long=stop - start > 100 and not trapping,
    )
