import { isSelected, rowsOf, select } from "uav-console/store.js";
import { byId, clock, isUnserved, nameOf, STATES } from "uav-console/words.js";

const ORDER = Object.keys(STATES);
const byUrgency = (a, b) =>
  ORDER.indexOf(a.state) - ORDER.indexOf(b.state) ||
  !!b.emergency - !!a.emergency ||
  (b.reward ?? 0) - (a.reward ?? 0) ||
  byId(a, b);
const from = (name) => rowsOf(name).map((row) => ({ ...row, table: name }));

export default {
  template: `
    <section class="work" aria-label="Work">
      <nav role="tablist">
        <button v-for="(rows, name) in lists" role="tab" :aria-selected="tab === name" @click="tab = name">
          {{ name }} <b :class="{ bad: name === 'Unserved' && rows.length }">{{ rows.length }}</b>
        </button>
      </nav>
      <input v-if="search || lists[tab].length > 8" v-model="search" type="search" placeholder="Find by name, state, reason or UAV" />
      <p v-if="!shown.length" class="empty">{{ tab === "Unserved" && !search ? "Nothing is left unserved." : "None." }}</p>
      <q-virtual-scroll :key="tab" :items="shown" :virtual-scroll-item-size="52" v-slot="{ item }">
        <div :key="item.table + item.id" class="item" :class="{ unserved: isUnserved(item), chosen: isSelected(item.table, item.id) }"
          role="listitem" tabindex="0" @click="select(item.table, item.id, true)" @keyup.enter="select(item.table, item.id, true)">
          <div>
            <b>{{ nameOf(item) }}</b>
            <em v-if="item.emergency">Emergency</em>
            <em v-if="tab === 'Unserved' && item.table !== 'tasks'" class="kind">{{ item.table === "jobs" ? "Job" : "Demand" }}</em>
            <span :style="{ color: item.state === 'active' ? '#b45309' : STATES[item.state].colour }">{{ headline(item) }}</span>
          </div>
          <p>{{ explanation(item) }}</p>
        </div>
      </q-virtual-scroll>
    </section>`,
  setup: () => ({ isSelected, isUnserved, nameOf, select, STATES }),
  data: () => ({ tab: "Unserved", search: "" }),
  computed: {
    lists() {
      const [tasks, jobs] = [from("tasks"), from("jobs")];
      const demands = from("unserved_demands").map((row) => ({ ...row, state: "unserved" }));
      return {
        Unserved: [...tasks, ...jobs, ...demands].filter(isUnserved),
        Tasks: tasks,
        Jobs: jobs,
      };
    },
    shown() {
      const wanted = this.search.trim().toLowerCase();
      const text = (row) =>
        [row.id, row.name, row.node, row.reason, STATES[row.state].label].join(" ").toLowerCase();
      return this.lists[this.tab]
        .filter((row) => !wanted || text(row).includes(wanted))
        .sort(byUrgency);
    },
  },
  methods: {
    headline: (row) => (row.state === "unserved" ? row.reason : STATES[row.state].label),
    explanation(row) {
      if (isUnserved(row) || row.state === "pending") return row.detail || row.reason;
      const when = row.open
        ? row.deadline_s != null && `due by ${clock(row.deadline_s)}`
        : `at ${clock(row.time_s)}`;
      return [row.node, when].filter(Boolean).join(", ");
    },
  },
};
