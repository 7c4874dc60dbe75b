# Frozen: the British spelling of the section.
marram: 1
optimise:
  require: {availability: 99%}
