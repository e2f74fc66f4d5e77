// The card for whatever is selected, with the commands that apply to it.
import { placeText } from "uav-console/frame.js";
import { select, status, table, view, withNames } from "uav-console/store.js";
import { clock, commandsFor, metres, nameOf, percent, STATES } from "uav-console/words.js";

function work(row, noun) {
  const kind = noun.toLowerCase();
  const stop = table("routes")
    .get(row.node)
    ?.stops.find((each) => each[0] === kind && each[1] === row.id);
  return {
    heading: `${row.emergency ? "Emergency" : noun} · ${STATES[row.state].label}`,
    why: row.state !== "cancelled" && [row.reason, row.detail].filter(Boolean).join(": "),
    facts: {
      Id: row.name && row.name !== row.id && row.id,
      By: row.node,
      Expected: row.open && stop && clock(stop[4]),
      Ended: !row.open && clock(row.time_s),
      Deadline: row.deadline_s != null && clock(row.deadline_s),
      Cargo: row.payload_kg && `${row.payload_kg} kg`,
      Needs: row.requires?.join(", "),
      Reward: row.reward,
    },
    commands: row.open
      ? [{ label: `Cancel the ${kind}`, action: `cancel_${kind}`, subject: row.id }]
      : [],
  };
}

const CARDS = {
  tasks: (row) => work(row, "Task"),
  jobs: (row) => work(row, "Job"),
  bases: () => ({ heading: "Base" }),
  unserved_demands: (row) => ({
    heading: "Demand · Unserved",
    why: `${row.reason}: ${row.detail}`,
  }),
  nodes: (row) => ({
    heading: { uav: "UAV", phone: "Phone", computer: "Computer" }[row.kind],
    facts: {
      State: withNames(row.doing),
      "Last heard": row.heard_s != null && clock(row.heard_s),
      Battery:
        row.battery != null &&
        percent(row.battery) + (row.reserve ? `, reserve ${percent(row.reserve)}` : ""),
      Height: row.height_m && metres(row.height_m),
      Cargo: row.cargo_kg && `${row.cargo_kg} kg`,
      Equipment: row.capabilities?.join(", "),
    },
    commands: commandsFor(row, status().simulated),
  }),
  stations: (row) => ({
    heading: "Edge station",
    facts: {
      UAV: row.node ?? "none there yet",
      Serves: `${row.demands} devices`,
      Cover: metres(row.cover_m),
    },
  }),
  zones: (row) => ({
    heading: row.inclusion ? "Fence: the outside is closed" : "No-fly zone",
    facts: { Margin: row.margin_m && metres(row.margin_m) },
    commands: [{ label: "Remove the zone", action: "remove_zone", subject: row.id }],
  }),
};

export default {
  template: `
    <section v-if="card" class="details" aria-label="Selected">
      <q-btn flat round dense size="sm" icon="close" aria-label="Close" @click="select(null)" />
      <small>{{ card.heading }}</small>
      <h3>{{ card.title }}</h3>
      <p v-if="card.why">{{ card.why }}</p>
      <dl><template v-for="[label, value] in card.facts"><dt>{{ label }}</dt><dd>{{ value }}</dd></template></dl>
      <footer>
        <q-btn v-for="command in card.commands" :key="command.action" outline dense no-caps
          :label="command.label" @click="view.act(command.action, command.subject)" />
      </footer>
    </section>`,
  setup: () => ({ select, view }),
  computed: {
    card() {
      const row = view.selected && table(view.selected.name).get(view.selected.id);
      if (!row) return null;
      const card = CARDS[view.selected.name](row);
      const facts = { ...card.facts, Place: row.at && placeText(row.at, status().origin) };
      return {
        ...card,
        title: nameOf(row),
        facts: Object.entries(facts).filter(([, value]) => value),
      };
    },
  },
};
