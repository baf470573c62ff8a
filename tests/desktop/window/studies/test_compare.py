def test_compare_a_variant_then_edit_it_and_run_again(planner, workspace):
    document, region = workspace.document, workspace.document.scenario
    variant = region.changed(settings=region.settings.changed(name="<b>&"), fleet=region.fleet[:4])
    document.add_scenario(variant, "Add")
    document.switch_to("1")
    workspace.show_study("compare")
    plans = workspace.studies.form.editor("plans")
    for text in ("Scenario: <b>&&", "One more unit", "Live best coverage"):
        plans.menu.aboutToShow.emit()
        next(action for action in plans.menu.actions() if action.text() == text).trigger()
    planner.click(plans.remove)
    planner.click(plans.up)
    workspace.studies.form.editor("calls").set_value(2000)
    planner.click(workspace.studies.run)
    planner.wait()

    def compared():
        return [(p["name"], p["units"]) for p in workspace.results.kept.result.data["plans"]]

    assert compared() == [("Today's plan", 5), ("6 units", 6), ("<b>&", 4)]
    document.switch_to("2")
    document.edit(variant.changed(fleet=region.fleet[:3]), "Edit")
    planner.click("Run again")
    planner.wait()
    assert compared()[2] == ("<b>&", 3) and not planner.errors()
    document.remove_scenario()
    workspace.show_study("compare")
    planner.click(workspace.studies.run)
    assert not planner.window.jobs.running or all(job.quiet for job in planner.window.jobs.running)
    assert "removed" in plans.forms[1].rows["scenario"].problem.text()
