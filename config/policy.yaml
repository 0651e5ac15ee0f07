# Personal data, banned terms and directive rules. The defaults apply even without this file.
pii:
  # Each type is tokenized unless listed here: tokenize, mask (never restored), block or allow.
  actions: {}
  # tasks:
  #   transport.*: { ADDRESS: allow }

  # Terms that look personal and are not, such as your assistant or your houses.
  allow: [Reggie]

  # patterns:
  #   - { type: CLIENT_REF, pattern: 'CL-\d{6}' }
  # directory: people.csv        # in this folder; everyone in it is always redacted

# Added to the built-in list, which has "wheelchair-bound" and the like.
# banned_terms:
#   - { term: inmate, prefer: resident }

# Added to the built-in rules: override_instructions, forged_marker, banned_terms and unsafe_advice.
# rules:
#   - id: no_restraint_advice
#     reason: Restrictive practices need an authorised plan.
#     action: block
#     on: output
#     phrases: [physically restrain, lock them in]
#   - { id: unsafe_advice, action: block }      # it only flags by default
#   # A model reads each answer, at the cost of one more request.
#   - { id: second_opinion, on: output, action: flag, judge: safety.check.v1, tasks: [incident.*] }
