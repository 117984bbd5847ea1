(** * The check

    A program that tests the hypotheses of the parts above on one problem, and the proof that the
    claim holds if it answers [true]. It checks that:

    - the strengths of the certificate make the distance a sum of creases;
    - at each vertex, F is the least cost that is claimed, and no direction descends;
    - at each vertex, the level directions point into the hull of the vertices. *)

(* The standard [&&] would compute both sides before it looked at the first. *)
Notation "a 'andalso' b" := (if a then b else false) (at level 60, right associativity).

Lemma both_true (a b : bool) : a andalso b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Ltac take_apart :=
  repeat match goal with
  | H : _ andalso _ = true |- _ => apply both_true in H as [? ?]
  | H : is_positive _ = true |- _ => apply is_positive_ok in H
  | H : not_negative _ = true |- _ => apply not_negative_ok in H
  | H : is_zero _ = true |- _ => apply is_zero_ok in H
  end.

Lemma positive_nonzero p : IZR (Zpos p) <> 0.
Proof. now apply not_0_IZR. Qed.

(* The claim, for any problem. *)
Definition solves (ways : list way) (demand : list site) (vertices : list point) (least : R) :=
  exists d, is_distance ways d /\
    let F := total_cost d demand in
    (forall p, optimal F p <-> hull vertices p) /\ (forall p, optimal F p -> F p = least).

Section Check.
Variable A : arithmetic.
Let number := @number A.

Definition pair : Type := number * number.
Definition reals (p : pair) : point := (real (fst p), real (snd p)).
Definition pair_cross (u v : pair) := sub (mul (fst u) (snd v)) (mul (snd u) (fst v)).
Definition pair_minus (u v : pair) : pair := (sub (fst u) (fst v), sub (snd u) (snd v)).
Definition pair_clockwise (v : pair) : pair := (snd v, neg (fst v)).
Definition whole (z : Z) : number := read (Whole z).

Fixpoint total {X} (f : X -> number) (items : list X) : number :=
  match items with [] => whole 0 | item :: others => add (f item) (total f others) end.

Lemma total_ok {X} (f : X -> number) items : real (total f items) = sum (fun x => real (f x)) items.
Proof. induction items as [|x items IH]; cbn [sum]; now rewrite <- ?IH. Qed.

(** ** The ways and their creases *)

Variables (ways : list (pair * number)) (strengths : list number).

Definition real_way (w : pair * number) := Way (reals (fst w)) (real (snd w)).
Definition turned (w : pair * number) := ((neg (fst (fst w)), neg (snd (fst w))), snd w).
Definition ring := ways ++ map turned ways.
Definition way_at (k : nat) := nth k ring ((whole 0, whole 0), whole 0).
Definition strength_at (j : nat) := nth j strengths (whole 0).

Notation real_ways := (map real_way ways).
Notation real_strengths := (fun j => real (strength_at j)).
Notation creases := (creases_of real_ways real_strengths).

Lemma ring_ok : both real_ways = map real_way ring.
Proof. unfold both, ring. now rewrite map_app, !map_map. Qed.

Lemma way_at_ok k : way_number real_ways k = real_way (way_at k).
Proof. unfold way_number, way_at. now rewrite ring_ok, <- (map_nth real_way). Qed.

Definition check_crease (j : nat) : bool :=
  let '((u, price_u), (v, price_v), (w, price_w)) := (way_at j, way_at (S j), way_at (S (S j))) in
  let before := pair_cross u v in
  let after := pair_cross v w in
  (if (j =? 0)%nat then true else is_positive (pair_cross (fst (way_at 0)) u))
  andalso is_positive before andalso is_positive after andalso not_negative (strength_at j)
  andalso is_zero (sub (mul (mul (whole 2) (strength_at j)) (mul before after))
                   (sub (add (mul price_u after) (mul price_w before))
                        (mul price_v (pair_cross u w)))).

Definition check_ways := (2 <=? length ways)%nat andalso forallb check_crease (seq 0 (length ways)).

Lemma check_ways_ok : check_ways = true -> fitting real_ways real_strengths.
Proof.
  intros [two%Nat.leb_le all]%both_true. unfold fitting. rewrite map_length. split; [easy|].
  intros j below. rewrite forallb_forall in all. specialize (all j ltac:(apply in_seq; lia)).
  rewrite !way_at_ok. unfold check_crease in all.
  destruct (way_at j), (way_at (S j)), (way_at (S (S j))).
  apply both_true in all as [upper others]. split.
  - destruct (Nat.eqb_spec j 0); [now left | right; now apply is_positive_ok in upper].
  - clear upper. take_apart. repeat split; auto. now apply Rminus_diag_uniq.
Qed.

(** ** The demand on either side of a line

    Coordinates are whole numbers over [unit], and weights are whole numbers over [weight_unit]. *)

Variables (unit weight_unit : positive) (lattice : list (Z * Z * Z)).

Definition as_site (i : Z * Z * Z) : site :=
  let '(x, y, w) := i in (x # unit, y # unit, w # weight_unit).

Notation demand := (map as_site lattice).

Record tally := Tally {
  balance : Z;     (* the weight on the right of the line, less that on its left *)
  moment_x : Z;    (* the same for weight times x *)
  moment_y : Z;
  on_line : Z;
  certain : bool;  (* whether every point's side was found *)
}.

Definition nobody := Tally 0 0 0 0 true.

Definition counted (side : option comparison) (w wx wy : Z) (t : tally) : tally :=
  let '(Tally balance moment_x moment_y on_line certain) := t in
  match side with
  | Some Gt => Tally (balance + w) (moment_x + wx) (moment_y + wy) on_line certain
  | Some Lt => Tally (balance - w) (moment_x - wx) (moment_y - wy) on_line certain
  | Some Eq => Tally balance moment_x moment_y (on_line + w) certain
  | None => Tally 0 0 0 0 false
  end.

(* In units, a x (p - (x, y)) is the level of p plus the depth of (x, y). Its sign says on which
   side of the line along a through p the point (x, y) lies. *)
Definition level_of (a p : pair) : number := repeated (Zpos unit) (pair_cross a p).
Definition depth (a : pair) (x y : Z) : number := add (repeated x (snd a)) (repeated (- y) (fst a)).

Fixpoint tally_at (a : pair) (level : number) (sites : list (Z * Z * Z)) : tally :=
  match sites with
  | [] => nobody
  | (x, y, w) :: others =>
      counted (sign (add level (depth a x y))) w (w * x) (w * y) (tally_at a level others)
  end.

Definition tally_of (a p : pair) : tally := tally_at a (level_of a p) lattice.

Definition spread_from (a p : pair) (t : tally) : number :=
  scale (1 # weight_unit * unit)
        (add (repeated (balance t) (level_of a p)) (depth a (moment_x t) (moment_y t))).

(* The rate times [weight_unit]. Only signs of slopes matter, and tiny weights would blur them. *)
Definition rate_from (a u : pair) (t : tally) : number :=
  let speed := pair_cross a u in
  add (repeated (balance t) speed) (repeated (on_line t) (magnitude speed)).

Ltac compute_reals :=
  unfold reals, real, place, weight, cross, minus, Q2R;
  cbn [spread_from level_of depth pair_cross add sub neg mul scale repeated written value fst snd
       as_site counted nobody balance moment_x moment_y on_line Qnum Qden];
  unfold Q2R; cbn [Qnum Qden]; rewrite ?Pos2Z.inj_mul; to_reals; field; auto using positive_nonzero.

Lemma tally_ok a p :
  certain (tally_of a p) = true ->
  spread demand (reals a) (reals p) = real (spread_from a p (tally_of a p)) /\
  forall u, rate demand (reals a) (reals p) u =
            (IZR (balance (tally_of a p)) * cross (reals a) u +
             IZR (on_line (tally_of a p)) * Rabs (cross (reals a) u)) / IZR (Zpos weight_unit).
Proof.
  unfold tally_of, spread, rate.
  induction lattice as [|[[x y] w] others IH]; cbn [tally_at map sum].
  - intros _. split; intros; compute_reals.
  - destruct (tally_at _ _ others) as [b mx my on sure].
    set (height := add _ _). generalize (sign_ok height).
    set (h := cross (reals a) (minus (reals p) (place (as_site (x, y, w))))).
    replace (real height) with (h * IZR (Zpos unit)) by (unfold h, height; compute_reals).
    pose proof (IZR_lt 0 (Zpos unit) eq_refl) as unit_positive.
    destruct (sign height) as [[]|]; [| | |easy]; cbn [has_sign counted certain];
      intros side [-> rates]%IH; clear IH;
      [assert (known : h = 0) | assert (known : h < 0) | assert (known : 0 < h)]; try nra;
      (split; [|intro u; rewrite rates]); clear rates.
    2, 4, 6: unfold growth; destruct (Rlt_dec 0 h), (Rlt_dec h 0); try (exfalso; lra);
      compute_reals.
    + rewrite known, Rabs_R0. compute_reals.
    + rewrite Rabs_left by easy. unfold h. compute_reals.
    + rewrite Rabs_pos_eq by lra. unfold h. compute_reals.
Qed.

(** ** One vertex *)

Variable least : number.

Notation F := (cost creases demand).
Notation directions := (directions_of real_ways).

(* A crease's strength and heading, and the tally of a line along it. *)
Definition line : Type := number * pair * tally.

Definition lines_through (p : pair) : list line :=
  map (fun j => let a := fst (way_at (S j)) in (strength_at j, a, tally_of a p))
      (seq 0 (length ways)).

Definition all_certain (lines : list line) := forallb (fun l => certain (snd l)) lines.
Definition cost_from (lines : list line) (p : pair) : number :=
  total (fun '(strength, a, t) => mul strength (spread_from a p t)) lines.
Definition slope_from (lines : list line) (u : pair) : number :=
  total (fun '(strength, a, t) => mul strength (rate_from a u t)) lines.

Lemma lines_through_ok p :
  all_certain (lines_through p) = true ->
  F (reals p) = real (cost_from (lines_through p) p) /\
  forall u, slope_of creases demand (reals p) (reals u) =
            / IZR (Zpos weight_unit) * real (slope_from (lines_through p) u).
Proof.
  unfold all_certain. rewrite forallb_forall. intro sure.
  assert (tallies := fun j inside => tally_ok _ _ (sure _ (in_map _ _ j inside))).
  cbv beta in tallies.
  rewrite cost_by_creases. unfold slope_of, cost_from, slope_from, creases_of, lines_through.
  split; intros; rewrite total_ok, ?sum_times, !sum_map, map_length; apply sum_eq;
    intros j [spreads rates]%tallies; cbn [strength heading]; rewrite way_at_ok;
    cbn [real_way vector].
  - now rewrite spreads.
  - rewrite rates. change (cross (reals ?a) (reals ?u)) with (real (pair_cross a u)).
    rewrite <- magnitude_ok. unfold real. cbn [rate_from add mul repeated written value]. lra.
Qed.

(* The same for all vertices at once, so that each depth is found only once. *)
Definition survey : Type := pair * list line.

Fixpoint tallies_at (a : pair) (start : list (survey * number * tally))
                    (sites : list (Z * Z * Z)) :=
  match sites with
  | [] => start
  | (x, y, w) :: others =>
      let so_far := tallies_at a start others in
      let '(deep, wx, wy) := (depth a x y, w * x, w * y)%Z in
      map (fun '(s, level, t) => (s, level, counted (sign (add level deep)) w wx wy t)) so_far
  end.

Definition with_line (j : nat) (surveys : list survey) : list survey :=
  let a := fst (way_at (S j)) in
  let start := map (fun s => (s, level_of a (fst s), nobody)) surveys in
  map (fun '(p, lines, _, t) => (p, (strength_at j, a, t) :: lines)) (tallies_at a start lattice).

Definition surveys_of (vertices : list pair) : list survey :=
  fold_right with_line (map (fun p => (p, [])) vertices) (seq 0 (length ways)).

Lemma surveys_of_ok vertices : surveys_of vertices = map (fun p => (p, lines_through p)) vertices.
Proof.
  assert (together : forall a (level : survey -> number) surveys sites,
    tallies_at a (map (fun s => (s, level s, nobody)) surveys) sites =
    map (fun s => (s, level s, tally_at a (level s) sites)) surveys).
  { induction sites as [|[[x y] w] sites IH]; [reflexivity|].
    cbn [tallies_at]. now rewrite IH, map_map. }
  unfold surveys_of, lines_through. induction (seq _ _) as [|j others IH]; [reflexivity|].
  cbn [fold_right]. rewrite IH. unfold with_line. now rewrite together, !map_map.
Qed.

(* The level ones of these directions, if none descends. *)
Fixpoint level_among (slope : pair -> number) (us : list pair) : option (list pair) :=
  match us with
  | [] => Some []
  | u :: others =>
      match sign (slope u) with
      | Some Gt => level_among slope others
      | Some Eq => option_map (cons u) (level_among slope others)
      | _ => None
      end
  end.

Lemma level_among_ok slope us : forall level,
  level_among slope us = Some level ->
  forall u, In u us -> 0 < real (slope u) \/ real (slope u) = 0 /\ In u level.
Proof.
  induction us as [|v us IH]; [easy|]. cbn [level_among]. generalize (sign_ok (slope v)).
  destruct (sign (slope v)) as [[]|], (level_among slope us); try discriminate;
    intros known level [= <-] u [<- | listed%(IH _ eq_refl)]; cbn [has_sign In] in *; tauto.
Qed.

(* The level directions at p, if F is [least] there and no direction descends. *)
Definition level_from (p : pair) (lines : list line) : option (list pair) :=
  if all_certain lines andalso is_zero (sub (cost_from lines p) least)
  then level_among (slope_from lines) (map fst ring)
  else None.

Definition level_directions (p : pair) := level_from p (lines_through p).

Lemma level_directions_ok p level :
  level_directions p = Some level ->
  F (reals p) = real least /\
  forall u, In u directions ->
    0 < slope_of creases demand (reals p) u \/
    slope_of creases demand (reals p) u = 0 /\ In u (map reals level).
Proof.
  unfold level_directions, level_from.
  destruct (all_certain _) eqn:sure; [|discriminate]. apply lines_through_ok in sure as [-> slopes].
  destruct (is_zero _) eqn:equal; [|discriminate]. intro found. split.
  - now apply is_zero_ok, Rminus_diag_uniq in equal.
  - unfold directions_of. rewrite ring_ok, map_map. intros u (w & <- & inside)%in_map_iff.
    cbn [real_way vector]. rewrite slopes.
    destruct (level_among_ok _ _ _ found _ (in_map fst _ _ inside)) as [rising | [-> listed]].
    + left. now apply Rmult_lt_0_compat; [apply Rinv_0_lt_compat, IZR_lt|].
    + right. split; [ring | now apply in_map].
Qed.

(** ** The whole set *)

(* A vertex, with its level directions if it is optimal. *)
Definition corner : Type := pair * option (list pair).
Definition corner_at (p : pair) : corner := (p, level_directions p).

(* Whether every optimal point is on the left of the line along [edge] through the corner. *)
Definition bounds (c : corner) (edge : pair) : bool :=
  match snd c with
  | Some level => forallb (fun u => not_negative (pair_cross edge u)) level
  | None => false
  end.

Definition side (c next : corner) : pair := pair_minus (fst next) (fst c).

(* A polygon is checked as a fan of triangles around its first corner, o. *)
Fixpoint check_fan (o p : corner) (others : list corner) : bool :=
  match others with
  | [] => false
  | q :: others =>
      bounds p (side p q) andalso is_positive (pair_cross (side o p) (side o q))
      andalso match others with [] => bounds q (side q o) | _ => check_fan o q others end
  end.

Definition check_shape (corners : list corner) : bool :=
  match corners with
  | [] => false
  | [p] => match snd p with Some [] => true | _ => false end
  | [p; q] =>
      is_positive (pair_cross (pair_clockwise (side p q)) (side p q))
      andalso bounds p (side p q) andalso bounds q (side q p)
      andalso bounds p (pair_clockwise (side p q)) andalso bounds q (pair_clockwise (side q p))
  | o :: p :: others => bounds o (side o p) andalso check_fan o p others
  end.

Definition check (vertices : list pair) : bool :=
  check_ways andalso forallb (fun i => 0 <=? snd i)%Z lattice andalso
  let corners := map (fun '(p, lines) => (p, level_from p lines)) (surveys_of vertices) in
  forallb (fun c : corner => if snd c then true else false) corners andalso check_shape corners.

(* Any point z that costs no more than the vertices is in their hull. *)
Section Shape.
Hypothesis fit : fitting real_ways real_strengths.
Hypothesis heavy : forall i, In i demand -> 0 <= weight i.
Variables (vertices : list point) (z : point).
Hypothesis good : F z <= real least.

Lemma confined_by p level edge :
  level_directions p = Some level -> (forall u, In u level -> 0 <= cross edge (reals u)) ->
  0 <= cross edge (minus z (reals p)).
Proof.
  intros [equal slopes]%level_directions_ok on_left.
  apply (confined _ _ _ (strong _ _ fit) (all_split _ _ fit) heavy); [|lra].
  intros u [rising | [flat (v & <- & inside)%in_map_iff]]%slopes; auto.
Qed.

Lemma bounds_ok p edge :
  bounds (corner_at p) edge = true -> 0 <= cross (reals edge) (minus z (reals p)).
Proof.
  unfold bounds. cbn [corner_at snd]. destruct (level_directions p) eqn:found; [|easy].
  rewrite forallb_forall. intro all. apply (confined_by _ _ _ found).
  now intros u inside%all%not_negative_ok.
Qed.

Lemma check_fan_ok o others : forall p,
  (forall v, In v (o :: p :: others) -> hull vertices (reals v)) ->
  check_fan (corner_at o) (corner_at p) (map corner_at others) = true ->
  left_of (reals o) (reals p) z -> hull vertices z.
Proof.
  induction others as [|q others IH]; [easy|]. intros p inside. cbn [map check_fan].
  intros [second%bounds_ok [area%is_positive_ok rest]%both_true]%both_true first.
  assert (triangle : left_of (reals q) (reals o) z -> hull vertices z).
  { apply (in_triangle _ (reals o) (reals p)); auto; apply inside; cbn; auto. }
  destruct others; [now apply triangle, (bounds_ok _ _ rest)|].
  destruct (Rle_dec 0 (cross (minus (reals o) (reals q)) (minus z (reals q)))) as [|beyond]; auto.
  apply (IH q); [intros v listed; apply inside; cbn in listed |- *; tauto | exact rest|].
  clear - beyond. unfold left_of. coordinates. lra.
Qed.

Lemma check_shape_ok corners :
  (forall v, In v corners -> hull vertices (reals v)) ->
  check_shape (map corner_at corners) = true -> hull vertices z.
Proof.
  intro inside. destruct corners as [|p [|q [|r others]]]; cbn [map check_shape]; [easy|..].
  - cbn [corner_at snd]. destruct (level_directions p) as [[]|] eqn:found; try easy. intros _.
    replace z with (reals p); [apply inside; now left|].
    pose proof (fun edge => confined_by _ _ edge found (fun _ none => False_ind _ none)) as any.
    generalize (any (1, 0)) (any (-1, 0)) (any (0, 1)) (any (0, -1)). clear.
    destruct z, (reals p). coordinates. intros. f_equal; lra.
  - intro passed. take_apart.
    repeat match goal with H : bounds _ _ = true |- _ => apply bounds_ok in H end.
    apply (in_segment _ (reals p) (reals q)); auto; apply inside; cbn; auto.
  - intros [first%bounds_ok rest]%both_true. now apply (check_fan_ok p (r :: others) q).
Qed.

End Shape.

Theorem check_ok vertices :
  check vertices = true -> solves real_ways demand (map reals vertices) (real least).
Proof.
  unfold check. rewrite surveys_of_ok, map_map.
  change (map _ vertices) with (map corner_at vertices) at 1.
  intros [fit%check_ways_ok [weights [surveyed shape]%both_true]%both_true]%both_true.
  rewrite forallb_forall in weights, surveyed.
  assert (heavy : forall i, In i demand -> 0 <= weight i).
  { intros _ ([[x y] w] & <- & listed%weights%Z.leb_le%IZR_le)%in_map_iff.
    now apply Rle_mult_inv_pos, IZR_lt. }
  assert (best : forall p, In p (map reals vertices) -> F p = real least /\ optimal F p).
  { intros _ (p & <- & listed%(in_map corner_at)%surveyed)%in_map_iff.
    cbn [corner_at snd] in listed.
    destruct (level_directions p) eqn:found; [|easy].
    apply level_directions_ok in found as [equal slopes]. split; [easy|].
    apply (no_descent _ _ _ (strong _ _ fit) (all_split _ _ fit) heavy).
    intros u [|[]]%slopes; lra. }
  assert (exists v, F v = real least /\ optimal F v) as (v & equal & lowest).
  { destruct vertices; [easy|]. eexists. apply best. now left. }
  assert (optimal_iff : forall p, optimal F p <-> F p <= real least).
  { intro p. rewrite <- equal. split; [easy|]. intros below q. eapply Rle_trans; eauto. }
  eexists. split; [exact (norm_is_distance _ _ fit)|].
  cbv zeta. fold F. split; intro p; rewrite optimal_iff.
  - split.
    + intro good. apply (check_shape_ok fit heavy _ _ good vertices); auto using vertex, in_map.
    + apply hull_no_worse; [exact (strong _ _ fit) | exact heavy|]. intros q [-> _]%best. lra.
  - specialize (lowest p). lra.
Qed.

End Check.
