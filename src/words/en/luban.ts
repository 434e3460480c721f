export const luban = {} as const;
