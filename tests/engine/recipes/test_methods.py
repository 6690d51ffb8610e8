import threading

import attrs

import floorshift
from engine.searches import search


class Dealer:
    def __init__(self):
        self.dealt = 0

    def deal(self):
        self.dealt += 1
        return self.dealt

    def idle(self, genome, run):
        return genome

    def free(self, genome):
        return 0.0

    @floorshift.hookimpl
    def floorshift_generation(self):
        pass


def numbers_dealt(dealer, *others, **options):
    """What a search draws from two parameters that are methods of the dealer."""
    numbers = []

    @attrs.define
    class Drawing:
        first: object
        second: object

        def __call__(self, genome, run):
            numbers.extend([self.first(), self.second()])
            return genome

    mutations = [{"part": Drawing, "first": dealer.deal, "second": dealer.deal}, *others]
    search({"mutation": mutations}, generations=2, **options)
    return numbers


def test_each_search_has_its_own_copy_of_the_object_behind_a_method():
    dealer = Dealer()
    first = numbers_dealt(dealer)
    assert first[:4] == [1, 2, 3, 4]
    assert (numbers_dealt(dealer), dealer.dealt) == (first, 0)


def test_an_object_that_serves_the_search_in_another_way_too_stays_one_object():
    part, plugin, cost = Dealer(), Dealer(), Dealer()
    assert numbers_dealt(part, part.idle)[-1] == part.dealt > 0
    assert numbers_dealt(plugin, plugins=[plugin])[-1] == plugin.dealt > 0
    assert numbers_dealt(cost, extra_cost=cost.free)[-1] == cost.dealt > 0


def test_an_object_that_cannot_be_copied_still_serves():
    dealer = Dealer()
    dealer.lock = threading.Lock()
    assert numbers_dealt(dealer)[-1] == dealer.dealt > 0
