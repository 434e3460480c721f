export const placeholders = {
  lost: 'The translation lacks %{marks}.',
  invented: 'The translation has %{marks}, which the source text does not have there.',
  fullWidth: 'It has full-width signs in their place, which the game does not recognise. Type them in half-width.',
  reordered:
    'The translation has %{marks} in another order. Placeholders without a number are filled in the order of the source text.',
  barePercent: 'The translation has a single % in a text with placeholders. Write a percent sign as %%.',
  malformed:
    'In the translation, %{mark} is incomplete. It needs its English keywords, an "other" branch and all its braces.',
  unknownCases: 'The translation gives %{mark} the cases %{cases}, which the source text does not have.',
  strayBrace: 'The translation has a brace without its partner.',
  closedEarly: 'The translation has %{mark} before the tag that it closes.',
} as const;
