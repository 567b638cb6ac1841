// Finds a setting of a project that switches an agent's hooks off, and with them the guard.

import { homeProject, isInside, Plan } from "../../../apply.ts";
import { readHookForms, switchesOff } from "../../../lib/agents/add-ons/hook-forms.ts";
import { hasGuard, hasGuardOrHooks } from "../../../lib/guard/active.ts";
import { readActiveHooks } from "../../../steps/home/active-hooks.ts";
import type { Checkup } from "../shared/checkup.ts";

export function checkHooksOff(checkup: Checkup): void {
  const { library, disk, project } = checkup;
  const agents = library?.setup?.atUserLevel;
  const active = agents && readActiveHooks(new Plan(homeProject()));
  if (!library || !active || !hasGuardOrHooks(active)) return;

  const forms = checkup.memo("hook forms", () => readHookForms(library.path));
  const all = agents.filter((agent) => forms[agent]).flatMap((agent) => {
    const off = switchesOff(forms[agent], disk, checkup.place.home, project.dir);
    return off.filter(({ path }) => isInside(project.dir, path)).map((each) => ({ ...each, agent }));
  });
  for (const [path, group] of Map.groupBy(all, ({ path }) => path)) {
    const what = hasGuard(active) ? "the guard" : "your hooks";
    checkup.report({
      rule: "hooks-off",
      file: checkup.show(path),
      message: `${group[0].key.join(".")} switches off ${what} in ${
        group.map(({ agent }) => agent).join(" and ")
      } here`,
      remedy: "Take that setting out, or take care in this project.",
    });
  }
}
