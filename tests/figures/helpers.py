"""A made-up file of vaccinations."""

from datetime import date, timedelta

POPULATION = 4059905


def vaccination_file(project):
    """Every state's rows, in which 1% of the unvaccinated of Paraíba get a first dose each day."""
    rows = ["country,state,date,vaccinated,vaccinated_second,vaccinated_single,vaccinated_third"]
    for day in range(60):
        given = round(POPULATION * (1 - 0.99**day)) or ""
        today = date(2021, 1, 1) + timedelta(day)
        rows += [f"Brazil,PB,{today},{given},,,", f"Brazil,TOTAL,{today},{day * 10**6},,,"]
    project.write("states.csv", "\n".join(rows))
    return "states.csv"
