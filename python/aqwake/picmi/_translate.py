"""A PICMI simulation as the keys of a deck."""

from __future__ import annotations

import math
import warnings
from typing import Any

import numpy as np

from ..errors import RunWarning
from ..particles import SPEED_OF_LIGHT
from ._drivers import BUNCHES, add_beam, add_laser, along
from ._plasma import TARGETS, Target, add_plasma
from ._reading import Draft, expect, kind, listed, refuse, text

_GRIDS = {"CylindricalGrid": "cylindrical", "Cartesian2DGrid": "planar", "Cartesian3DGrid": "3d"}
_WALLS = (None, "none", "open", "dirichlet", "absorbing_silver_mueller")
_FIELDS = {"rho": "rho"} | {field + axis: field for field in "EB" for axis in ["", *"xyzrt"]}


def translate(simulation: Any, nsteps: int | None) -> dict[str, Any]:
    draft = Draft()
    draft.take(
        simulation,
        "solver time_step_size max_steps max_time verbose species layouts initialize_self_fields "
        "injection_plane_positions injection_plane_normal_vectors lasers laser_injection_methods "
        "applied_fields diagnostics interactions aqwake_changes aqwake_overwrite",
        numerical="particle_shape load_balancing",
    )
    solver = simulation.solver
    if solver is None:
        refuse(simulation, "solver", "give an ElectromagneticSolver, for its grid")
    expect(solver, "ElectromagneticSolver")
    draft.take(solver, "grid cfl", numerical=" ".join(type(solver).model_fields))
    cells = _add_grid(draft, solver.grid)
    step, end = _add_steps(draft, simulation, nsteps, cells)
    _add_species(draft, simulation, end)
    for laser, injection in zip(simulation.lasers, simulation.laser_injection_methods):
        add_laser(draft, laser, injection)
    for applied in simulation.applied_fields:
        _add_applied_field(draft, applied)
    _add_diagnostics(draft, simulation, step, end)
    if draft.ignored:
        names = ", ".join(dict.fromkeys(draft.ignored))
        message = f"PICMI: aqwake has numerical methods of its own, and ignores {names}"
        warnings.warn(message, RunWarning, stacklevel=3)
    return draft.keys


def folder_of(simulation: Any) -> str:
    named = [diagnostic for diagnostic in simulation.diagnostics if diagnostic.write_dir]
    if len({diagnostic.write_dir for diagnostic in named}) > 1:
        refuse(named[-1], "write_dir", "a run has one folder; give all diagnostics the same")
    return named[0].write_dir if named else "diags"


def _add_grid(draft: Draft, grid: Any) -> list[float]:
    """Returns the cell's sizes."""
    draft.geometry = _GRIDS[expect(grid, *_GRIDS)]
    cylinder = draft.geometry == "cylindrical"
    # The arguments for single axes, such as nx, repeat those for all.
    unused = ("refined_regions", "guard_cells", "pml_cells")
    used = " ".join(name for name in type(grid).model_fields if name not in unused)
    draft.take(grid, used, numerical="guard_cells pml_cells")
    lower, upper = grid.lower_bound, grid.upper_bound
    *across, speed = grid.moving_window_velocity or [0]
    if any(across) or not math.isclose(speed, SPEED_OF_LIGHT, rel_tol=0.01):
        refuse(grid, "moving_window_velocity", "the window moves at c along z; give [0, …, c]")
    if not np.allclose(lower[:-1], 0 if cylinder else np.negative(upper[:-1]), atol=0):
        refuse(grid, "lower_bound", "the grid is centred on the axis; mirror upper_bound")
    if cylinder and (grid.n_azimuthal_modes or 1) > 2:
        reason = "a cylinder has round fields and a laser; give 1 or 2, or use a Cartesian3DGrid"
        refuse(grid, "n_azimuthal_modes", reason)
    for side in ("lower", "upper"):
        bounds = f"{side}_bound_particles"
        if getattr(grid, bounds) != getattr(grid, f"{side}_bound"):
            refuse(grid, bounds, "particles have the whole grid; leave it out")
        conditions = getattr(grid, f"{side}_boundary_conditions")
        for condition in conditions[cylinder and side == "lower" :]:
            if condition not in _WALLS:
                reason = f"aqwake has no {condition!r} boundary; give open or dirichlet"
                refuse(grid, f"{side}_boundary_conditions", reason)
        conditions = getattr(grid, f"{side}_boundary_conditions_particles")
        for condition in conditions[cylinder and side == "lower" :]:
            if condition not in (*_WALLS, "absorbing"):
                reason = f"aqwake has no {condition!r} boundary; give absorbing"
                refuse(grid, f"{side}_boundary_conditions_particles", reason)
    if min(grid.number_of_cells) < 1:
        refuse(grid, "number_of_cells", "give positive counts")
    cells = (np.subtract(upper, lower) / grid.number_of_cells).tolist()
    draft.front, draft.half_widths = upper[-1], tuple(upper[:-1])
    lengths = {"length": upper[-1] - lower[-1], "dxi": cells[-1]}
    lengths |= {"half_width": upper[0], "dx": cells[0]}
    if draft.geometry == "3d":
        lengths |= {"half_width_y": upper[1], "dy": cells[1]}
    draft.keys |= {f"grid.{key}": f"{length:.14g} m" for key, length in lengths.items()}
    draft.keys |= {"model.geometry": draft.geometry, "grid.stretch": False}
    return cells


def _add_steps(
    draft: Draft, simulation: Any, nsteps: int | None, cells: list[float]
) -> tuple[float | None, float]:
    """Returns c times PICMI's time step, if there is one, and the last s."""
    step = None
    if simulation.time_step_size is not None:
        step = SPEED_OF_LIGHT * simulation.time_step_size
        draft.keys["propagation.ds"] = f"{step:.14g} m"
    elif simulation.solver.cfl is not None:  # it counts the steps; aqwake takes far longer ones
        spectral = simulation.solver.method == "PSATD"
        limit = min(cells) if spectral else sum(size**-2 for size in cells) ** -0.5
        step = simulation.solver.cfl * limit
    count = simulation.max_steps if nsteps is None else nsteps
    ways = [] if simulation.max_time is None else [SPEED_OF_LIGHT * simulation.max_time]
    if count is not None:
        if step is None:
            reason = "counting steps needs it, or the solver's cfl; or give only max_time"
            refuse(simulation, "time_step_size", reason)
        ways.append(count * step)
    if not ways:
        refuse(simulation, "max_steps", "give it, or max_time")
    end = draft.front + min(ways)
    draft.keys |= {"propagation.start": f"{draft.front:.14g} m", "propagation.end": f"{end:.14g} m"}
    return step, end


def _members(species: Any) -> list[Any]:
    return species.species_instances_list if kind(species) == "MultiSpecies" else [species]


def _add_species(draft: Draft, simulation: Any, end: float) -> None:
    targets, interactions = [], list(simulation.interactions)
    for index, group in enumerate(simulation.species):
        for species in _members(group):
            draft.take(
                species,
                "particle_type name method charge_state charge mass initial_distribution "
                "density_scale interactions",
                numerical="particle_shape",
            )
            if species.method == "free-streaming":
                refuse(species, "method", "aqwake has no free streaming; see beam.NAME.rigid")
            if species.method not in (None, "LLRK4"):
                draft.ignored.append("Species.method")
            interactions += species.interactions
            distributions = listed(species.initial_distribution)
            layouts = simulation.layouts[index]
            layouts = layouts if isinstance(layouts, list) else [layouts] * len(distributions)
            if len(layouts) != len(distributions):
                refuse(species, "initial_distribution", "give as many layouts as distributions")
            for distribution, layout in zip(distributions, layouts):
                if expect(distribution, *BUNCHES, *TARGETS) in BUNCHES:
                    add_beam(draft, species, distribution, layout, _plane(simulation, index))
                else:
                    targets.append(Target(species, distribution, layout))
    for interaction in interactions:
        expect(interaction, "FieldIonization")
        if interaction.model != "ADK":
            refuse(interaction, "model", 'give "ADK"')
        if not any(target.species is interaction.ionized_species for target in targets):
            refuse(interaction, "ionized_species", "give a gas at rest that the simulation has")
    add_plasma(draft, targets, [interaction.ionized_species for interaction in interactions], end)


def _plane(simulation: Any, index: int) -> float | None:
    position = simulation.injection_plane_positions[index]
    normal = simulation.injection_plane_normal_vectors[index]
    if normal is not None and not along(normal, 2):
        refuse(simulation, "injection_plane_normal_vector", "give [0, 0, 1]")
    return None if position is None else listed(position)[-1]


def _add_applied_field(draft: Draft, applied: Any) -> None:
    expect(applied, "ConstantAppliedField")
    draft.take(applied, "Bz")
    if "plasma.external_bz" in draft.keys:
        refuse(applied, "Bz", "is given twice; add the two")
    draft.keys["plasma.external_bz"] = text(applied.Bz or 0, "T")


def _add_diagnostics(draft: Draft, simulation: Any, step: float | None, end: float) -> None:
    """Each output step has all that any diagnostic asks for."""
    fields, particles, places, periods = [], False, set(), []
    for diagnostic in simulation.diagnostics:
        used = "grid period data_list species write_dir" + (" step_min step_max" if step else "")
        of_fields = expect(diagnostic, "FieldDiagnostic", "ParticleDiagnostic") == "FieldDiagnostic"
        draft.take(diagnostic, used, numerical="name parallelio")
        if of_fields:
            if unknown := set(diagnostic.data_list or ()) - set(_FIELDS):
                refuse(diagnostic, "data_list", f"aqwake writes E, B and rho, not {min(unknown)}")
            fields += [_FIELDS[name] for name in diagnostic.data_list or ("E", "B", "rho")]
        else:
            particles = True
            for species in (one for group in listed(diagnostic.species) for one in _members(group)):
                if any(kind(part) in TARGETS for part in listed(species.initial_distribution)):
                    reason = f"aqwake writes beams, and {species.name!r} is plasma; leave it out"
                    refuse(diagnostic, "species", reason)
        if diagnostic.period < 1:
            refuse(diagnostic, "period", "give 1 or more steps")
        periods.append(diagnostic.period)
        if step:
            last = int((end - draft.front) / step * (1 + 1e-9))
            last = last if diagnostic.step_max is None else min(last, diagnostic.step_max)
            steps = range(0, last + 1, diagnostic.period)
            places |= {
                min(draft.front + n * step, end) for n in steps if n >= (diagnostic.step_min or 0)
            }
    draft.keys |= {"output.fields": list(dict.fromkeys(fields)), "output.particles": particles}
    if step:
        draft.keys["output.at"] = [f"{s:.14g} m" for s in sorted(places)]
    elif periods:
        draft.keys["output.every"] = math.gcd(*periods)
