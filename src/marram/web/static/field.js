// A plain input, list or tick box with its label, help and error. It is light enough for a table
// of hundreds, and tells the server only of a finished edit.
export default {
  template: `
    <div class="field" :class="[kind, { bad: error, inherited, changed, cell }]" :title="cell ? tip : null">
      <fieldset v-if="kind === 'radio'">
        <legend>{{ label }}</legend>
        <label v-for="[key, text] in options">
          <input type="radio" :name="name" :value="key" v-model="shown" @change="commit" />{{ text }}
        </label>
      </fieldset>
      <label v-else-if="!cell" :for="name">{{ label }}</label>
      <div v-if="kind !== 'radio'" class="control">
        <select v-if="kind === 'choice'" v-bind="common" :class="{ blank: !shown }" v-model="shown" @change="commit">
          <option v-for="[key, text] in options" :value="key">{{ text }}</option>
        </select>
        <input v-else-if="kind === 'flag'" v-bind="common" type="checkbox" v-model="shown" @change="commit" />
        <input v-else-if="kind === 'slider'" v-bind="common" type="range" :max="steps" v-model="shown"
               :aria-valuetext="placeholder" @input="input" @change="commit" />
        <button v-else-if="kind === 'summary'" v-bind="common" type="button" :class="{ blank: !value }"
                @click="$emit('more')"><span>{{ value || placeholder }}</span></button>
        <input v-else v-bind="common" type="text" v-model="shown" :placeholder="placeholder"
               autocomplete="off" spellcheck="false" @input="input" @change="commit" @keydown.esc="revert" />
        <button v-if="more && kind === 'text'" type="button" class="more" :data-focus="focusKey + ' more'"
                :aria-label="'More ways to give ' + label" title="More ways to give it" @click="$emit('more')"></button>
      </div>
      <div v-if="error" :id="name + '-note'" class="error" role="alert">{{ error }}</div>
      <div v-else-if="help && !cell" :id="name + '-note'" class="help">{{ help }}</div>
    </div>`,
  props: {
    kind: String, label: String, help: String, placeholder: String, error: String, focusKey: String,
    value: [String, Boolean], options: Array, revision: Number, steps: Number,
    cell: Boolean, inherited: Boolean, changed: Boolean, more: Boolean, eager: Boolean,
  },
  emits: ["commit", "more"],
  data() {
    return { shown: this.value, typing: false, sent: this.revision, name: `field-${this.$.uid}` };
  },
  computed: {
    common() {
      return {
        id: this.name,
        tabindex: 0, // a dialog gives the focus only to what has one
        "aria-label": this.cell ? this.label : null,
        "aria-invalid": Boolean(this.error),
        "aria-describedby": `${this.name}-note`,
        "data-focus": this.focusKey,
      };
    },
    tip() {
      return this.kind === "summary" && this.value ? this.value : this.help;
    },
  },
  watch: { value: "follow", revision: "follow" },
  methods: {
    // The server has the last word, once it has seen all that was entered.
    follow() {
      if (!this.typing && this.revision >= this.sent) this.shown = this.value;
    },
    input() {
      this.typing = true;
      if (this.eager) this.$emit("commit", this.shown, this.sent);
    },
    commit() {
      this.typing = false;
      this.$emit("commit", this.shown, ++this.sent);
    },
    revert() {
      this.typing = false;
      this.shown = this.value;
    },
  },
};
