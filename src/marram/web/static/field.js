// A plain input, list or tick box with its label, help and error. It is light enough for a table
// of hundreds, and tells the server only of a finished edit.
export default {
  template: `
    <div class="field" :class="[kind, { bad: error, inherited, cell }]" :title="cell ? help : null">
      <label v-if="!cell" :for="name">{{ label }}</label>
      <select v-if="kind === 'choice'" v-bind="common" v-model="shown" @change="commit">
        <option v-for="[key, text] in options" :value="key">{{ text }}</option>
      </select>
      <input v-else-if="kind === 'flag'" v-bind="common" type="checkbox" v-model="shown" @change="commit" />
      <input v-else v-bind="common" type="text" v-model="shown" :placeholder="placeholder"
             autocomplete="off" spellcheck="false" @change="commit" @keydown.esc="revert" />
      <div v-if="error" :id="name + '-note'" class="error" role="alert">{{ error }}</div>
      <div v-else-if="help && !cell" :id="name + '-note'" class="help">{{ help }}</div>
    </div>`,
  props: {
    kind: String, label: String, help: String, placeholder: String, error: String, focusKey: String,
    value: [String, Boolean], options: Array, cell: Boolean, inherited: Boolean,
  },
  emits: ["commit"],
  data() {
    return { shown: this.value, name: `field-${this.$.uid}` };
  },
  computed: {
    common() {
      return {
        id: this.name,
        "aria-label": this.cell ? this.label : null,
        "aria-invalid": Boolean(this.error),
        "aria-describedby": `${this.name}-note`,
        "data-focus": this.focusKey,
      };
    },
  },
  watch: {
    value(value) {
      this.shown = value;
    },
  },
  methods: {
    commit() {
      this.$emit("commit", this.shown);
    },
    revert() {
      this.shown = this.value;
    },
  },
};
