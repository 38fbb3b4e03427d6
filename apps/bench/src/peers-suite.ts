import { againstComfit, againstPyPde } from "./contests/accuracy.ts";
import { hold } from "./contests/contest.ts";
import { againstFftw, againstNumpy, againstPypfc, onMesh } from "./contests/steps.ts";
import { MissingPeer, type Suite } from "./harness.ts";
import { apfcRace, bccRace, pfcRace } from "./races.ts";

const CONTESTS = [
  againstFftw(apfcRace(256), 256, 2.5),
  againstFftw(apfcRace(1024), 24, 2.5),
  againstFftw(bccRace(64), 32, 2.5),
  againstFftw(pfcRace(1024, 2), 64, 2),
  againstFftw(pfcRace(128, 3), 32, 2),
  againstPypfc(128, 12),
  againstComfit(3),
  againstPyPde,
  onMesh("scikit-fem", 224, 24),
  onMesh("ngsolve", 224, 12),
  againstNumpy(256, 48),
];

const UNMEASURED = { "our ms": "", "peer's ms": "", ratio: "", spread: "" };

export const peersSuite: Suite = {
  description: "The peer's time over ours, in double precision, once both have the same answer",
  async *run({ full, only = "" }) {
    for (const contest of CONTESTS) {
      const { work, peer, target, slow, isSerial } = contest;
      if (!`${work} ${peer}`.includes(only) || (slow && !full && !only)) continue;
      for (const threads of full && !isSerial ? [1, 2] : [1]) {
        try {
          yield await hold(contest, threads, full ? 7 : 3);
        } catch (error) {
          if (!(error instanceof MissingPeer)) throw error;
          yield { work, peer, threads, ...UNMEASURED, target, note: error.advice };
          break;
        }
      }
    }
  },
};
