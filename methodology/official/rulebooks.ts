// The two ways in which an index can lean on the official lists in `constituents`.
import type { Rulebook } from '../rules/rulebook.js';

const SUFFIX = '@official';

export const followerOf = (index: string): string => index + SUFFIX;
export const isFollower = (name: string): boolean => name.endsWith(SUFFIX);
export const followedBy = (name: string): string => (isFollower(name) ? name.slice(0, -SUFFIX.length) : name);

/** Reviewed by its own rules, but with buffers for the official members. */
export const withOfficialMembers = (rulebook: Rulebook): Rulebook => ({ ...rulebook, officialMembers: true });

/** Each list is a review, and between them only events change the basket. */
export function followingLists({ id, name, nameEs, versions }: Rulebook): Rulebook {
  return {
    id: followerOf(id),
    name: `${name}, official basket`,
    nameEs: `${nameEs}, muestra oficial`,
    extends: id,
    versions: versions.map((rules) => ({
      ...rules,
      listed: true,
      source: 'The official lists in constituents',
      assumed: [],
      warning: null,
      universe: {},
      selection: [],
      reweightScreens: [],
      weighting: 'fmc',
      maintenance: {
        ...rules.maintenance,
        leaveWithParent: false,
        alertBelow: null,
        recapAfterDays: null,
        newListings: null,
      },
    })),
  };
}
