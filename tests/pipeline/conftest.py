import pytest


@pytest.fixture
def tiny(project):
    """An unbuilt project with the paper 'tiny', drawn small."""
    project.add_paper()
    project.write("config.yaml", "figures: {dpi: 60}\n")
    return project
