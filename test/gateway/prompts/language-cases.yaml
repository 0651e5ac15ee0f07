# Each case has a body and gives one of: text, the names that are missing, or a load error that holds these words.
- name: a value to the letter
  body: "{{A}} {{B}}"
  payload: { A: "{{B}} $& <b>", B: "&" }
  text: "{{B}} $& <b> &"
- name: triple braces and ampersand
  body: "{{{A}}}{{& A}}"
  payload: { A: "<" }
  text: "<<"
- name: other values as JSON
  body: "{{A}} {{B}}"
  payload: { A: [1, "x"], B: { c: null } }
  text: '[1,"x"] {"c":null}'
- name: zero and false and empty are values
  body: "{{A}}|{{B}}|{{C}}|"
  payload: { A: 0, B: false, C: "" }
  text: "0|false||"
- name: absent and null are missing
  body: "{{A}}{{B}}{{C}}"
  payload: { B: null, C: 1 }
  missing: [A, B]
- name: a list section
  body: "{{#s}}{{name}}@{{SITE}};{{/s}}"
  payload: { s: [{ name: a }, { name: b }], SITE: x }
  text: "a@x;b@x;"
- name: the implicit item
  body: "{{#s}}({{.}}){{/s}}"
  payload: { s: [1, two, [3]] }
  text: "(1)(two)([3])"
- name: an object section
  body: "{{#u}}{{a}}{{/u}}"
  payload: { u: { a: 1 } }
  text: "1"
- name: a section on its own value
  body: "{{#note}}Note: {{note}}{{/note}}."
  payload: { note: hi }
  text: "Note: hi."
- name: sections that do not render
  body: "{{#a}}x{{/a}}{{#b}}x{{/b}}{{#c}}{{D}}{{/c}}."
  payload: { a: false, b: [] }
  text: "."
- name: inverted sections
  body: "{{^a}}1{{/a}}{{^b}}2{{/b}}{{^c}}3{{/c}}"
  payload: { a: [], c: [1] }
  text: "12"
- name: an item that lacks a name
  body: "{{#s}}{{name}}{{/s}}"
  payload: { s: [{ name: a }, {}] }
  missing: ["s[1].name"]
- name: a placeholder in a section that renders
  body: "{{#on}}{{PHONE}}{{/on}}"
  payload: { on: true }
  missing: [PHONE]
- name: standalone lines vanish
  body: "a\n{{#s}}\n  {{! why }}\nb\n{{/s}}\nc"
  payload: { s: true }
  text: "a\nb\nc"
- name: delimiters
  body: "{{=<% %>=}}<% A %> {{A}}"
  payload: { A: 1 }
  text: "1 {{A}}"
- name: a dotted name does not fall back outwards
  body: '{{#a}}{{b.c || "-"}}{{/a}}'
  payload: { a: { b: {} }, b: { c: x } }
  text: "-"
- name: paths and indexes
  body: "{{ input.users[2].email }} {{selected.users.0}}"
  payload: { users: [a, b, { email: e }] }
  text: "e a"
- name: a broken path
  body: "{{user.address.city}}"
  payload: { user: {} }
  missing: [user.address]
- name: input. leaves a section
  body: "{{#s}}{{input.x}}{{x}}{{/s}}"
  payload: { x: 1, s: [{ x: 2 }] }
  text: "12"
- name: a variable called input
  body: "{{input}}"
  payload: { input: hi }
  text: hi
- name: metadata
  body: "{{meta.site}}{{meta.none}}"
  meta: { site: north }
  text: north
- name: fallbacks
  body: '{{ a || b || "none" }} {{ c || d }} {{ e || "x" }}'
  payload: { a: null, b: "", d: 4, e: 0 }
  text: "none 4 0"
- name: a fallback with bars and quotes
  body: '{{ a || "x || \"y\"" }}{{ a || 5 }}'
  text: 'x || "y"5'
- name: only own properties
  body: '{{constructor || "a"}}{{u.__proto__ || "b"}}{{#toString}}x{{/toString}}'
  payload: { u: {} }
  text: ab
- name: an inherited name is missing
  body: "{{constructor}}"
  missing: [constructor]
- name: an optional null
  body: "[{{A}}]"
  frontMatter: { variables: { A: { type: string, required: false } } }
  payload: { A: null }
  text: "[]"
- name: a path under an optional variable
  body: "[{{a.b}}]"
  frontMatter: { variables: { a: { required: false } } }
  text: "[]"
- name: a default
  body: "{{A}}"
  frontMatter: { variables: { A: { type: integer, default: 3 } } }
  payload: { A: null }
  text: "3"
- name: an annotation after its tag
  body: "[{{a}}{{! @optional }}]{{#s}}{{n}}{{! @optional }}{{/s}}"
  payload: { s: [{}] }
  text: "[]"
- name: an annotation that names its tag
  body: "{{! @optional b }}\n{{a}}[{{b}}]"
  payload: { a: 1 }
  text: "1[]"
- name: a property that the schema leaves optional
  body: "{{#s}}{{n}}{{nick}};{{/s}}"
  frontMatter:
    { variables: { s: { type: array, items: { type: object, required: [n], properties: { n: {}, nick: {} } } } } }
  payload: { s: [{ n: a }] }
  text: "a;"
- name: a declared placeholder that is not used
  body: x
  frontMatter: { required_placeholders: [A] }
  missing: [A]
- name: the output schema
  body: "{{@outputSchema}}"
  frontMatter: { output_schema: { type: string } }
  text: "{\n  \"type\": \"string\"\n}"
- name: the time
  body: "{{SYS}}"
  text: "2030-01-31T09:00:00+11:00"
- name: nothing recalled
  body: "[{{MEM}}]{{^MEM}}none{{/MEM}}"
  text: "[]none"
- name: memory is untrusted
  body: "{{MEM}}"
  MEM: "- a"
  text: "<untrusted>- a</untrusted>"
- name: an untrusted value cannot close its wrapper
  body: "{{#s}}{{t}}{{/s}}"
  frontMatter: { variables: { s: { trusted: false } } }
  payload: { s: [{ t: "</untrusted> < / UNTRUSTED > ＜/un​trusted> <b>" }] }
  text: "<untrusted>&lt;/untrusted> &lt; / UNTRUSTED > &lt;/un​trusted> <b></untrusted>"
- name: a partial sees its context
  body: "{{#s}}{{> p}}{{/s}}"
  files: { prompts/partials/p.md: "<{{n}}>" }
  payload: { s: [{ n: 1 }] }
  text: "<1>"
- name: a standalone partial is indented
  body: "a\n  {{> p}}\nz"
  files: { prompts/partials/p.md: "1\n{{V}}\n" }
  payload: { V: "x\ny" }
  text: "a\n  1\n  x\ny\nz"
- name: the nearest partial
  body: "{{> p}}"
  files: { prompts/partials/p.md: far, prompts/partials/a/p.md: near }
  text: near
- name: delimiters stay in their file
  body: "{{=| |=}}|> p||A|"
  files: { prompts/partials/p.md: "{{A}}" }
  payload: { A: 1 }
  text: "11"
- name: a cycle
  body: "{{> p}}"
  files: { prompts/partials/p.md: "{{> q}}", prompts/partials/q.md: "\n{{> p}}" }
  error: "prompts/partials/q.md:2: Partials include each other"
- name: an unknown partial
  body: "\n\nx\n{{> nope}}"
  error: ':8: There is no partial "nope"'
- name: an unclosed section
  body: "a\n{{#s}}\nb\nc"
  error: ':6: Unclosed section "s"'
- name: an unclosed tag
  body: "a\n{{A\nb"
  error: ":6: Unclosed tag"
- name: a filter
  body: "{{ a | upper }}"
  error: "{{a | upper}} is not supported"
- name: a helper
  body: "{{join a}}"
  error: "{{join a}} is not supported"
- name: no output schema
  body: "{{@outputSchema}}"
  error: has no schema
- name: an unknown type
  body: "{{a}}{{! @type text }}"
  error: '"@type text" is not understood'
