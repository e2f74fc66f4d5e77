import { isSelected, rowsOf, select, status, view } from "uav-console/store.js";
import { byId, clock, isUnserved } from "uav-console/words.js";

const NAMED_AT_MOST = 6;

export default {
  template: `
    <div class="top">
      <header>
        <h1>Fleet console<small>{{ status.namespace }}{{ status.simulated ? " · simulated" : "" }}</small></h1>
        <div class="count"><b>{{ clock(status.now_s) }}</b>mission time</div>
        <div class="count"><b>{{ airborne }}<i> / {{ uavs.length }}</i></b>in the air</div>
        <div class="count"><b>{{ tally.done }}</b>tasks done</div>
        <div class="count"><b>{{ tally.planned }}</b>to do</div>
        <div class="count" :class="{ bad: tally.unserved }"><b>{{ tally.unserved }}</b>unserved</div>
        <button v-if="silent.length" class="count bad" @click="showNextSilent"><b>{{ silent.length }}</b>out of contact</button>
        <span class="link" :class="{ bad: alarm }">{{ alarm ? "Not live" : "Live" }}</span>
        <q-btn unelevated no-caps color="warning" text-color="black" icon="pause" label="Hold all" @click="view.act('hold')" />
        <q-btn unelevated no-caps color="negative" icon="home" label="Recall all" @click="view.act('recall')" />
      </header>
      <div v-if="alarm" class="banner bad" role="alert"><q-icon name="error" /><span>{{ alarm }}</span></div>
      <div v-if="status.rival" class="banner bad" role="alert">
        <q-icon name="error" />
        <span>Two schedulers are heard in this namespace, and only one should run. This page shows the one that the fleet obeys.</span>
      </div>
      <div v-if="waiting.length" class="banner" role="alert">
        <q-icon name="flight_takeoff" />
        <span>Waiting for your go-ahead: {{ waiting.join(", ") }}</span>
        <q-btn v-for="id in waiting.slice(0, ${NAMED_AT_MOST})" :key="id" unelevated no-caps color="positive"
          :label="'Go ahead: ' + id" @click="view.act('go_ahead', [id])" />
        <q-btn v-if="waiting.length > 1" outline no-caps :label="'Go ahead: all ' + waiting.length" @click="view.act('go_ahead', waiting)" />
      </div>
      <div v-if="stopped" class="banner" role="status">
        <q-icon name="pause_circle" /><span>{{ stopped }}</span>
        <q-btn unelevated no-caps color="positive" icon="play_arrow" label="Resume all" @click="view.act('resume')" />
      </div>
    </div>`,
  setup: () => ({ clock, view }),
  methods: {
    showNextSilent() {
      const index = this.silent.findIndex((uav) => isSelected("nodes", uav.id));
      select("nodes", this.silent[(index + 1) % this.silent.length].id, true);
    },
  },
  computed: {
    status: () => status(),
    uavs: () =>
      rowsOf("nodes")
        .filter((node) => node.kind === "uav")
        .sort(byId),
    airborne: (self) => self.uavs.filter((uav) => uav.airborne && uav.duty !== "lost").length,
    silent: (self) => self.uavs.filter((uav) => !uav.linked && uav.duty !== "lost"),
    waiting: (self) => self.uavs.filter((uav) => uav.awaits_go_ahead).map((uav) => uav.id),
    stopped() {
      const count = (duty) => this.uavs.filter((uav) => uav.duty === duty).length;
      const parts = ["held", "recalled"]
        .filter(count)
        .map((duty) => `${count(duty)} of ${this.uavs.length} UAVs ${duty}`);
      return parts.length ? `${parts.join(", ")}, and taking no tasks.` : "";
    },
    tally() {
      const tasks = rowsOf("tasks");
      const count = (...states) => tasks.filter((task) => states.includes(task.state)).length;
      return {
        done: count("done", "late"),
        planned: count("pending", "assigned", "active"),
        unserved: tasks.filter(isUnserved).length,
      };
    },
    alarm() {
      const { scheduler, namespace, now_s } = this.status;
      if (view.cutOff)
        return `This page has lost the console, and can send no commands. It shows the mission as it was at ${clock(now_s)}.`;
      if (scheduler === "silent")
        return `The scheduler has been silent since ${clock(now_s)}. UAVs fly on along their last routes.`;
      return scheduler === "unheard" && namespace
        ? `No scheduler has been heard yet in the ROS namespace ${namespace}`
        : "";
    },
  },
};
