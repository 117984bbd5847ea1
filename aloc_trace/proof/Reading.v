(** * From the statement to the check

    The check needs formulas where the statement has real numbers, and whole numbers where it has
    fractions. *)

(** ** Formulas

    These tactics are not trusted: Coq checks that the formulas have the statement's values. *)

Ltac angle_of x :=
  lazymatch x with
  | degrees ?q => constr:(Degrees q)
  | PI / IZR (Zpos ?d) => constr:(PiOver d)
  | IZR ?n * PI / IZR (Zpos ?d) => constr:(PiTimes n d)
  end.

Ltac formula_of x :=
  let unary make a := let f := formula_of a in uconstr:(make f) in
  let binary make a b := let f := formula_of a in let g := formula_of b in uconstr:(make f g) in
  lazymatch x with
  | IZR ?z => uconstr:(Whole z)
  | Q2R ?q => uconstr:(Ratio q)
  | sqrt (IZR ?z) => uconstr:(Root z)
  | cos ?x => let a := angle_of x in uconstr:(Cos a)
  | sin ?x => let a := angle_of x in uconstr:(Sin a)
  | - ?a => unary Neg a
  | ?a / IZR (Zpos ?d) => let f := formula_of a in uconstr:(Over f d)
  | ?a + ?b => binary Add a b
  | ?a - ?b => binary Sub a b
  | ?a * ?b => binary Mul a b
  | ?a / ?b => binary Div a b
  end.

Ltac formulas_of x :=
  lazymatch x with
  | [] => uconstr:([])
  | ?first :: ?others =>
      let f := formulas_of first in let fs := formulas_of others in uconstr:(f :: fs)
  | (?a, ?b) => let f := formula_of a in let g := formula_of b in uconstr:((f, g))
  | Way ?v ?p => let f := formulas_of v in let g := formula_of p in uconstr:((f, g))
  | _ => formula_of x
  end.

Ltac spell name :=
  let x := eval cbv beta delta [name at_angle along ball_vertex] in name in
  let fs := formulas_of x in exact fs.

(** ** Whole numbers *)

Section Reading.
Variables (A : arithmetic) (unit weight_unit : positive) (strengths : list formula).
Variables (ways : list (formula * formula * formula)) (demand : list site).
Variables (vertices : list (formula * formula)) (least : formula).

Definition in_units (u : positive) (q : Q) : option Z :=
  let (z, rest) := Z.div_eucl (Qnum q * Zpos u) (QDen q) in if (rest =? 0)%Z then Some z else None.

Lemma in_units_ok u q z : in_units u q = Some z -> Q2R (z # u) = Q2R q.
Proof.
  unfold in_units. generalize (Z.div_eucl_eq (Qnum q * Zpos u) (QDen q) ltac:(easy)).
  destruct (Z.div_eucl _ _) as [whole []]; try easy. intros exact [= <-].
  apply Qeq_eqR. unfold Qeq. cbn [Qnum Qden]. lia.
Qed.

Fixpoint on_lattice (sites : list site) : option (list (Z * Z * Z)) :=
  match sites with
  | [] => Some []
  | (x, y, w) :: others =>
      match in_units unit x, in_units unit y, in_units weight_unit w with
      | Some x, Some y, Some w => option_map (cons (x, y, w)) (on_lattice others)
      | _, _, _ => None
      end
  end.

Lemma on_lattice_ok sites : forall lattice,
  on_lattice sites = Some lattice ->
  forall d p, total_cost d (map (as_site unit weight_unit) lattice) p = total_cost d sites p.
Proof.
  induction sites as [|[[x y] w] others IH]; cbn [on_lattice]; [now intros _ [= <-]|].
  destruct (in_units unit x) eqn:same_x, (in_units unit y) eqn:same_y,
    (in_units weight_unit w) eqn:same_w, (on_lattice others); try discriminate.
  apply in_units_ok in same_x, same_y, same_w. intros _ [= <-] d p.
  cbn [map as_site total_cost]. now rewrite same_x, same_y, same_w, (IH _ eq_refl).
Qed.

(** ** The check, on a problem as it is stated *)

Let read_pair (p : formula * formula) : pair A := (read (fst p), read (snd p)).
Let values (p : formula * formula) : point := (value (fst p), value (snd p)).

(* The least cost is only tested for equality, so it needs no estimate. *)
Definition check_formulas : bool :=
  match on_lattice demand with
  | Some lattice =>
      check A (map (fun w => (read_pair (fst w), read (snd w))) ways) (map read strengths)
            unit weight_unit lattice (Number least Unknown I) (map read_pair vertices)
  | None => false
  end.

Theorem check_formulas_ok :
  check_formulas = true ->
  solves (map (fun w => Way (values (fst w)) (value (snd w))) ways) demand
         (map values vertices) (value least).
Proof.
  unfold check_formulas. destruct (on_lattice demand) as [lattice|] eqn:same; [|easy].
  intros (d & distance & whole_set & least_cost)%check_ok. rewrite !map_map in *.
  pose proof (on_lattice_ok _ _ same d) as same_cost.
  assert (same_optima : forall p,
    optimal (total_cost d demand) p <->
    optimal (total_cost d (map (as_site unit weight_unit) lattice)) p).
  { split; intros best q; generalize (best q); now rewrite !same_cost. }
  exists d. split; [exact distance|]. split; intro p; rewrite same_optima, <- ?same_cost.
  - apply whole_set.
  - apply least_cost.
Qed.

End Reading.
