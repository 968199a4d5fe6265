"""A programme as a free-format MPS file, for any other solver to read."""

from ortools.linear_solver import pywraplp

from solver.exact.programme import Programme, Row, linear


def write_mps(programme: Programme) -> str:
    solver = pywraplp.Solver.CreateSolver("SAT")
    variables = [solver.IntVar(0, highest, f"x{n}") for n, highest in enumerate(programme.highest)]
    clauses = [
        Row(linear((literal, 1) for literal in clause), 1, None) for clause in programme.clauses
    ]
    infinity = solver.infinity()
    for coefficients, low, high in (*programme.rows, *clauses):
        row = solver.Constraint(
            -infinity if low is None else low, infinity if high is None else high
        )
        for variable, value in coefficients.items():
            row.SetCoefficient(variables[variable], value)
    for variable, value in programme.objective().items():
        solver.Objective().SetCoefficient(variables[variable], value)
    return str(solver.ExportModelAsMpsFormat(fixed_format=False, obfuscate=False))
