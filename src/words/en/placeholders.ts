export const placeholders = {
  lost: 'It lacks %{marks}.',
  invented: 'It has %{marks}, which the source text does not have there.',
  fullWidth: 'It has full-width signs in their place, which the game does not recognise. Type them in half-width.',
  reordered:
    'It has %{marks} in another order. Placeholders without a number are filled in the order of the source text.',
  barePercent: 'It has a single % in a text with placeholders. Write a percent sign as %%.',
  malformed: 'Its %{mark} is incomplete, and needs its English keywords, an "other" branch and all its braces.',
  unknownCases: 'It gives %{mark} the cases %{cases}, which the source text does not have.',
  strayBrace: 'It has a brace without its partner.',
  closedEarly: 'It has %{mark} before the tag that it closes.',
} as const;
