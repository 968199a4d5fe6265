// Text in the reader's language, from the catalogue that the page loads as `script_catalogue`.
// Places are named, as in Python: _("%(name)s is away.", { name }).

const language = document.documentElement.lang;

function filled(text, values) {
  const shown = (value) => (typeof value === "number" ? value.toLocaleString(language) : value);
  return text.replace(/%\((\w+)\)s|%%/g, (place, name) => (name ? shown(values[name]) : "%"));
}

export const _ = (key, values = {}) => filled(django.gettext(key), values);

// `count` chooses the form, and fills the place %(count)s.
export const ngettext = (key, plural, count, values = {}) =>
  filled(django.ngettext(key, plural, count), { ...values, count });

export const formatList = (items) => new Intl.ListFormat(language).format(items);
