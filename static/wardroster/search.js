// Matching typed words against a text, whatever their case and accents.

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Returns a test for texts that hold every one of the words.
export function matcher(query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => folded(text).includes(word));
}
