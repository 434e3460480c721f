export const lubanData = {} as const;
